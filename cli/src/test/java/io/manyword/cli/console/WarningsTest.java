package io.manyword.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.System.Logger.Level;
import org.junit.jupiter.api.Test;

class WarningsTest {
    @Test
    void eachWarningIsOnePlainLine() {
        StringWriter err = new StringWriter();
        System.Logger library = System.getLogger("io.manyword");
        Warnings warnings = Warnings.showOn(new PrintWriter(err, true));
        try (warnings) {
            library.log(Level.DEBUG, "Not for users");
            library.log(Level.WARNING, "Kept {0}\naside", "a.mw");
            library.log(Level.ERROR, "Cannot sync", new IOException("No space left"));
        }
        assertThat(err.toString().lines())
                .containsExactly(
                        "manyword: warning: Kept a.mw\\naside", "manyword: warning: Cannot sync (No space left)");
    }
}
