package io.manyword.benchmarks.run;

import io.manyword.benchmarks.alter.AlterBenchmark;
import io.manyword.benchmarks.alter.AlterBenchmark.Kind;
import io.manyword.benchmarks.alter.AlterBenchmark.Situation;
import java.util.List;

/** What an alter costs writers and old code, and how long it takes. */
final class AlterComparisons {
    private AlterComparisons() {}

    static List<Comparison> all() {
        return List.of(
                beside("alter-beside", "rows", Kind.TABLE),
                beside("alter-beside-keyed", "keys", Kind.KEYED),
                beside("alter-beside-indexed", "keys with an index", Kind.INDEXED),
                after("alter-after", "1,024 rows", Kind.TABLE, 1024),
                after("alter-after-keyed", "1,024 keys", Kind.KEYED, 1024),
                after("alter-after-million", "1 million keys", Kind.KEYED, 1_000_000),
                time("alter-time", "a table", Kind.TABLE),
                time("alter-time-keyed", "a keyed table", Kind.KEYED));
    }

    private static Comparison beside(String name, String rows, Kind kind) {
        return new Comparison(name, "Transfer during alters, 1 million " + rows, AlterBenchmark.class, "transfer")
                .with("kind", kind)
                .entry("Beside alters", "situation", Situation.BESIDE_ALTERS)
                .entry("Beside a spinning thread", "situation", Situation.BESIDE_SPINNER);
    }

    private static Comparison after(String name, String title, Kind kind, int rows) {
        return new Comparison(name, "Transfer after an alter, " + title, AlterBenchmark.class, "transfer")
                .with("kind", kind)
                .with("rows", rows)
                .entry("As created", "situation", Situation.AS_CREATED)
                .entry("New handle", "situation", Situation.NEW_HANDLE)
                .entry("Old handle", "situation", Situation.OLD_HANDLE);
    }

    private static Comparison time(String name, String title, Kind kind) {
        return new Comparison(name, "One alter of " + title, AlterBenchmark.class, "alter")
                .with("kind", kind)
                .with("hasNeighbour", false)
                .measuring(Measure.DURATION)
                .varying("rows", 100_000, 1_000_000, 10_000_000);
    }
}
