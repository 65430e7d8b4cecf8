package io.manyword.jvm.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlidingWindowTest {
    @Test
    void risingKeysLeaveTheFileAndTheIndexesSteady(@TempDir Path directory) throws IOException {
        List<SlidingWindow.Sizes> sizes = SlidingWindow.slide(directory.resolve("window.mw"), 3_000, 200_000);
        assertThat(sizes).containsOnly(sizes.get(0));
    }
}
