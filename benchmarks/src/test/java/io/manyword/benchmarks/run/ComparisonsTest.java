package io.manyword.benchmarks.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.benchmarks.Contender;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.VerboseMode;

class ComparisonsTest {
    /** JMH ignores a parameter that it does not know, so a misspelt one would measure the wrong thing. */
    @Test
    void eachNamesABenchmarkAndOnlyItsParameters() {
        var output = OutputFormatFactory.createFormatInstance(System.out, VerboseMode.SILENT);
        var benchmarks = BenchmarkList.defaultList().getAll(output, List.of());
        assertThat(Comparisons.all()).extracting(comparison -> comparison.name).doesNotHaveDuplicates();
        for (Comparison comparison : Comparisons.all()) {
            if (comparison.measure.isPaced() || comparison.measure == Measure.MIX) {
                continue;
            }
            Set<String> known = benchmarks.stream()
                    .filter(benchmark -> benchmark.getUsername().equals(comparison.benchmark))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("No benchmark " + comparison.benchmark))
                    .getParams()
                    .get()
                    .keySet();
            assertThat(known).contains("directory").containsAll(comparison.parameters.keySet());
            assertThat(comparison.entries).isNotEmpty().allSatisfy(entry -> assertThat(known)
                    .containsAll(entry.parameters().keySet()));
        }
    }

    @Test
    void patternsMatchWholeNames() {
        assertThat(RunCommand.choose(List.of("transfer", "scale-read*", "transfer")))
                .extracting(comparison -> comparison.name)
                .containsExactly("transfer", "scale-read", "scale-read-write");
        assertThatThrownBy(() -> RunCommand.choose(List.of("transfer", "trans")))
                .hasMessageContaining("\"trans\"");
    }

    @Test
    void ratiosAreTakenWithinRounds() {
        Comparison comparison =
                new Comparison("name", "Title", Object.class, "method").among(Contender.MANYWORD, Contender.LMDB);
        Results results = new Results(comparison);
        for (double[] round : new double[][] {{10, 5}, {40, 4}, {20, 2.5}}) {
            results.add(comparison.entries.get(0), new Trial(round[0], List.of(round[0], 1e3 / round[0]), 0.001));
            results.add(comparison.entries.get(1), new Trial(round[1], List.of(round[1], 1e3 / round[1]), 48));
        }
        assertThat(results.toMarkdown()).isEqualTo("""
                ### Title (`name`)

                |  | Million/s | ns each | Lead of Manyword | Bytes allocated |
                |---|--:|--:|--:|--:|
                | Manyword | 20 (10-40) | 50 (25-100) |  | 0.0 |
                | LMDB | 4 (2.5-5) | 250 (200-400) | 8x (2-10) | 48.0 |
                """);
    }

    @Test
    void aChartHasBarsInProportion() {
        List<Chart.Bar> bars =
                List.of(new Chart.Bar("Ours", 8, "8", false), new Chart.Bar("Theirs", 2, "2 (1-3)", true));

        assertThat(new Chart("A < B & C", "ms", bars, List.of()).toSvg())
                .containsSubsequence(
                        "A &lt; B &amp; C", "Ours", "width=\"400\"", "Theirs", "width=\"100\"", ">2 (1-3)<");
    }

    @Test
    void aChartSaysWhichFlagsWereOn() {
        Comparison comparison = new Comparison("name", "Title", Object.class, "method")
                .among(Contender.MANYWORD, Contender.MANYWORD_NO_FLAGS, Contender.LMDB);
        Results results = new Results(comparison);
        comparison.entries.forEach(entry -> results.add(entry, new Trial(10, List.of(10.0, 100.0), 0)));

        assertThat(results.toChart(List.of("-Xint")).toSvg())
                .containsSubsequence(
                        "of Manyword: --add-opens=java.base/jdk.internal.misc=ALL-UNNAMED<",
                        ": none<",
                        "of LMDB: the 4 in benchmarks/src/main/resources/flags/lmdb<",
                        "for all: -Xint<");
    }

    @Test
    void aQuickRunKeepsOnlyItsOwnEntries() {
        Set<Comparison> chosen = RunCommand.choose(List.of("read-field", "recovery"));
        RunCommand.keepQuickRun(chosen);

        assertThat(chosen).singleElement().satisfies(comparison -> assertThat(comparison.entries)
                .extracting(Entry::contender)
                .containsExactly(Contender.MANYWORD, Contender.SEQUENCE_LOCK));
    }

    @Test
    void chronicleCannotReportUsage() {
        assertThat(Contender.CHRONICLE_MAP.jvmFlags()).contains("-Dchronicle.analytics.disable=true");
        assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
                .isInstanceOf(ClassNotFoundException.class);
    }

    @Test
    void noFlagsMeansNone() {
        assertThat(Contender.MANYWORD_NO_FLAGS.jvmFlags()).isEmpty();
    }
}
