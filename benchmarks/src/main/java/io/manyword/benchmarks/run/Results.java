package io.manyword.benchmarks.run;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The trials of one comparison, and their Markdown table and chart. */
final class Results {
    private static final MathContext THREE_DIGITS = new MathContext(3);

    private final Comparison comparison;
    private final Map<Entry, List<Trial>> trials = new LinkedHashMap<>();

    Results(Comparison comparison) {
        this.comparison = comparison;
    }

    /** Entries are listed in the order of their first trials. */
    void add(Entry entry, Trial trial) {
        trials.computeIfAbsent(entry, absent -> new ArrayList<>()).add(trial);
    }

    String toMarkdown() {
        Map.Entry<Entry, List<Trial>> first = trials.entrySet().iterator().next();
        List<String> header = new ArrayList<>(List.of(""));
        header.addAll(comparison.measure.columns());
        header.add("Lead of " + first.getKey().label());
        // When JMH samples times, its own buffers would be most of the count.
        boolean showsBytes = comparison.measure == Measure.RATE;
        if (showsBytes) {
            header.add("Bytes allocated");
        }
        StringBuilder table = new StringBuilder("### " + comparison.title + " (`" + comparison.name + "`)\n\n");
        table.append(line(header))
                .append("|---")
                .append("|--:".repeat(header.size() - 1))
                .append("|\n");
        trials.forEach((entry, own) -> {
            List<String> cells = new ArrayList<>(List.of(entry.label()));
            cells.addAll(figures(own));
            cells.add(entry.equals(first.getKey()) ? "" : lead(first.getValue(), own));
            if (showsBytes) {
                cells.add(String.format(Locale.ROOT, "%.1f", median(sorted(own, Trial::bytes))));
            }
            table.append(line(cells));
        });
        return table.toString();
    }

    /** The chart says which flags each JVM had, since a picture is often shown without its page. */
    Chart toChart(List<String> flagsOfAll) {
        int column = comparison.measure.mainColumn();
        List<Chart.Bar> bars = new ArrayList<>();
        trials.forEach((entry, own) -> {
            double[] values = sorted(own, trial -> trial.figures().get(column));
            bars.add(new Chart.Bar(
                    entry.label(),
                    median(values),
                    withSpread(values, ""),
                    entry.contender().isPeer()));
        });
        String better = comparison.measure.isRate() ? " (more is better)" : " (less is better)";
        List<String> notes = new ArrayList<>();
        trials.keySet().stream()
                .map(Entry::contender)
                .distinct()
                .forEach(contender -> notes.add("JVM flags of " + contender.label() + ": " + contender.flagsInBrief()));
        if (!flagsOfAll.isEmpty()) {
            notes.add("And for all: " + String.join(" ", flagsOfAll));
        }
        return new Chart(comparison.title, comparison.measure.columns().get(column) + better, bars, notes);
    }

    private List<String> figures(List<Trial> own) {
        return IntStream.range(0, comparison.measure.columns().size())
                .mapToObj(column ->
                        withSpread(sorted(own, trial -> trial.figures().get(column)), ""))
                .toList();
    }

    /** Each ratio is taken within a round, so that a slow spell of the machine falls on both of its sides. */
    private static String lead(List<Trial> first, List<Trial> other) {
        DoubleStream ratios = IntStream.range(0, first.size())
                .mapToDouble(
                        round -> first.get(round).speed() / other.get(round).speed());
        return withSpread(ratios.sorted().toArray(), "x");
    }

    private static double[] sorted(List<Trial> own, ToDoubleFunction<Trial> figure) {
        return own.stream().mapToDouble(figure).sorted().toArray();
    }

    private static String withSpread(double[] sorted, String unit) {
        String spread = " (" + rounded(sorted[0]) + "-" + rounded(sorted[sorted.length - 1]) + ")";
        return rounded(median(sorted)) + unit + (sorted.length > 1 ? spread : "");
    }

    private static double median(double[] sorted) {
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private static String rounded(double value) {
        return BigDecimal.valueOf(value)
                .round(THREE_DIGITS)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static String line(List<String> cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }
}
