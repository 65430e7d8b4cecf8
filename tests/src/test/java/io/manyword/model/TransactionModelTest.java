package io.manyword.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.Client;
import io.manyword.CommitStyle;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Table;
import io.manyword.Transaction;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;

/**
 * Transactions against an array. Other clients commit between a transaction's steps, on the same thread, so that
 * every conflict is replayed by the seed.
 */
class TransactionModelTest {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final int ROWS = 5;

    /** Reads a row and, unless the amount is zero, writes a value that depends on all that was read. */
    record Step(int row, int amount) {}

    /** @param rival commits before step {@code rivalAt} of the first attempt, or after the last step */
    record Script(List<Step> steps, List<Step> rival, int rivalAt, boolean fails, boolean reopens) {}

    private final List<long[]> states = new ArrayList<>();
    private Table table;
    private List<Client> clients;

    @Provide
    Arbitrary<List<Script>> scripts() {
        Arbitrary<List<Step>> steps = Combinators.combine(
                        Arbitraries.integers().between(0, ROWS - 1), Arbitraries.of(0, 0, 1, -1))
                .as(Step::new)
                .list()
                .ofMaxSize(5);
        return Combinators.combine(steps, steps, Arbitraries.integers().between(0, 5), oneIn(6), oneIn(30))
                .as(Script::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(40);
    }

    @Property(seed = "1", tries = 80, edgeCases = EdgeCasesMode.NONE)
    @StatisticsReport(StatisticsReport.StatisticsReportMode.OFF)
    void transactionsBehaveAsIfOneAtATime(@ForAll("scripts") List<Script> scripts, @ForAll CommitStyle style)
            throws IOException {
        states.add(new long[ROWS]);
        try (TemporaryStore temporary = new TemporaryStore(style.options())) {
            connect(temporary);
            for (Script script : scripts) {
                run(script);
                if (script.reopens()) {
                    temporary.reopen();
                    connect(temporary);
                }
                Collections.rotate(clients, 1);
                assertThat(LongStream.range(0, ROWS)
                                .map(row -> clients.get(0).get(table, row, VALUE))
                                .toArray())
                        .isEqualTo(current());
            }
        }
        Statistics.coverage(coverage -> coverage.check("ran again").percentage(share -> share > 5));
    }

    private void run(Script script) {
        states.subList(0, states.size() - 1).clear();
        Deque<List<Long>> attempts = new ArrayDeque<>();
        Runnable call = () -> clients.get(0).transact(tx -> attempt(tx, script, attempts));
        if (script.fails()) {
            assertThatThrownBy(call::run).isInstanceOf(CancellationException.class);
        } else {
            call.run();
            // One that writes nothing may take effect before its rival; any other must follow it.
            if (script.steps().stream().anyMatch(step -> step.amount() != 0)) {
                assertThat(attempts.getLast()).isEqualTo(commitInModel(script.steps()));
            }
        }
        for (List<Long> seen : attempts) {
            assertThat(states)
                    .as("a state in which an attempt could read %s", seen)
                    .anySatisfy(state -> assertThat(apply(script.steps().subList(0, seen.size()), state.clone()))
                            .isEqualTo(seen));
        }
        Statistics.collect(attempts.size() > 1 ? "ran again" : "ran once");
    }

    private void attempt(Transaction tx, Script script, Deque<List<Long>> attempts) {
        List<Long> seen = new ArrayList<>();
        attempts.add(seen);
        int steps = script.steps().size();
        for (int i = 0; i <= steps; i++) {
            if (attempts.size() == 1 && i == Math.min(script.rivalAt(), steps)) {
                clients.get(1).transact(rival -> {
                    List<Long> seenByRival = new ArrayList<>();
                    script.rival().forEach(step -> take(rival, step, seenByRival));
                });
                commitInModel(script.rival());
            }
            if (i < steps) {
                take(tx, script.steps().get(i), seen);
            }
        }
        if (script.fails()) {
            throw new CancellationException();
        }
    }

    private void take(Transaction tx, Step step, List<Long> seen) {
        seen.add(tx.row(table, step.row()).get(VALUE));
        if (step.amount() != 0) {
            tx.row(table, step.row()).set(VALUE, newValue(step, seen));
        }
    }

    private List<Long> commitInModel(List<Step> steps) {
        states.add(current().clone());
        return apply(steps, current());
    }

    private static List<Long> apply(List<Step> steps, long[] state) {
        List<Long> seen = new ArrayList<>();
        for (Step step : steps) {
            seen.add(state[step.row()]);
            if (step.amount() != 0) {
                state[step.row()] = newValue(step, seen);
            }
        }
        return seen;
    }

    /** Small, so that values recur. */
    private static long newValue(Step step, List<Long> seen) {
        return (step.amount() + seen.stream().mapToLong(Long::longValue).sum()) % 7;
    }

    private long[] current() {
        return states.get(states.size() - 1);
    }

    private void connect(TemporaryStore temporary) {
        table = temporary.store().table("values", LAYOUT, ROWS);
        clients = new ArrayList<>(
                Stream.generate(temporary.store()::connect).limit(3).toList());
    }

    private static Arbitrary<Boolean> oneIn(int times) {
        return Arbitraries.frequency(Tuple.of(times - 1, false), Tuple.of(1, true));
    }
}
