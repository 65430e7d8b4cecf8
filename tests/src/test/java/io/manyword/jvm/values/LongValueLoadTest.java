package io.manyword.jvm.values;

import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LongValueLoadTest {
    @TempDir
    Path directory;

    @Test
    void aValueOf64MiBIsReadInPartsAfterARestart() throws IOException {
        LongValueLoad.storeLongestValue(directory.resolve("longest.mw"), StoreOptions.defaults());
    }

    @Test
    void writersThatArePausedAndKilledTearAndLeakNothing() {
        LongValueLoad.killWriters(directory.resolve("kills.mw"), StoreOptions.defaults(), 2);
    }
}
