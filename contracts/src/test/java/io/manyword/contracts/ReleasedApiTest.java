package io.manyword.contracts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whatever was released stays as it was. Additions pass. */
public class ReleasedApiTest {
    @ParameterizedTest
    @EnumSource
    void nothingReleasedIsRemovedOrChanged(Surface surface) throws IOException {
        List<String> released = Files.readAllLines(surface.recording());
        assertThat(released).isNotEmpty();
        assertThat(lost(released, surface.facts()))
                .as("Released, but now gone or different. Put these back, and add the new form beside them")
                .isEmpty();
    }

    @Test
    void everyKindOfChangeToAClassIsNoticedAndNoAdditionIs() {
        assertThat(lost(Signatures.of(Before.class), Signatures.of(After.class)))
                .containsExactlyInAnyOrder(
                        "public static class",
                        "is a java.io.Serializable",
                        "public static final int LIMIT = 1",
                        "public new()",
                        "public void hidden()",
                        "public void inherited()",
                        "public void madeStatic()",
                        "public void quiet()",
                        "public void generic(java.util.List<java.lang.String>)");
    }

    @Test
    void everyKindOfChangeToACommandIsNoticedAndNoAdditionIs() {
        assertThat(lost(Commands.of(OldCommand.class), Commands.of(NewCommand.class)))
                .containsExactlyInAnyOrder(
                        "run: requires []",
                        "run: -n takes 1",
                        "run: -n is 1 by default",
                        "run: --number is 1 by default",
                        "run: --flag takes 0");
    }

    @Test
    void aCommandMayRequireLessButNothingElse() {
        List<String> before = List.of("run: requires [--key, argument 0]");
        assertThat(lost(before, List.of("run: requires [argument 0]"))).isEmpty();
        assertThat(lost(before, List.of("run: requires [--other, argument 0]"))).isEqualTo(before);
        assertThat(lost(before, List.of("walk: requires [argument 0]"))).isEqualTo(before);
    }

    private static List<String> lost(List<String> before, List<String> after) {
        return before.stream()
                .filter(fact -> !after.contains(fact) && after.stream().noneMatch(now -> requiresLess(now, fact)))
                .toList();
    }

    /** No script breaks when an argument that it had to give becomes optional. */
    private static boolean requiresLess(String now, String before) {
        List<String> words = List.of(now.split("\\[|, |]"));
        return words.get(0).endsWith(": requires ")
                && List.of(before.split("\\[|, |]")).containsAll(words);
    }

    static class Base {
        public void inherited() {}
    }

    @SuppressWarnings("serial")
    public static class Before extends Base implements Serializable {
        public static final int LIMIT = 1;

        public void kept() {}

        public void hidden() {}

        public void madeStatic() {}

        public void quiet() {}

        public void generic(List<String> list) {}
    }

    public static final class After implements Cloneable {
        public static final int LIMIT = 2;

        private After() {}

        public void kept() {}

        public void added() {}

        void hidden() {}

        public static void madeStatic() {}

        public void quiet() throws IOException {}

        public void generic(List<Long> list) {}
    }

    @Command(name = "run")
    static final class OldCommand {
        @Option(
                names = {"-n", "--number"},
                defaultValue = "1")
        int number;

        @Option(names = "--flag")
        boolean flag;
    }

    @Command(name = "run")
    static final class NewCommand {
        @Option(names = "--number", defaultValue = "2")
        int number;

        @Option(names = "--flag", required = true)
        int flag;

        @Option(names = "--added")
        boolean added;
    }
}
