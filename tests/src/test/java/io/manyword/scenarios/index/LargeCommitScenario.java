package io.manyword.scenarios.index;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.RowSet;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Commits of more rows than a slot has room for at first, as indexes make them. Small ones contend for the last rows,
 * whose entries and spares lie in the further blocks, and large ones that keep failing claim the right of way.
 */
public final class LargeCommitScenario implements Scenario {
    private static final int CONTESTED = 6;

    /** Adds to the rows from {@code first} up to, but not including, {@code end}, and returns what they held. */
    private record Add(int first, int end, long addend) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            IntStream.range(first, end).forEach(row -> after.set(row, state.get(row) + addend));
            return new Outcome<>(after, state.subList(first, end));
        }

        @Override
        public String name() {
            return end - first > CONTESTED ? "large" : "small";
        }
    }

    @Override
    public String name() {
        return "large-commit";
    }

    @Override
    public String description() {
        return "Commits that outgrow a slot's first descriptor and spare list, among small ones";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.READ_UNDER_MARK,
                RowBranch.READ_NOTED_VERSION,
                RowBranch.COMMITTED_AWAY,
                RowBranch.BROUGHT_HOME,
                RowBranch.TOOK_OVER_OPERATION,
                RowBranch.SOLO_MET_CONTENDED);
    }

    @Override
    public int defaultRuns() {
        return 40;
    }

    @Override
    public void run(Simulation simulation) {
        Limits limits = new Limits(simulation.clients(), 1, 1);
        new Run(simulation, limits, limits.writeCapacity() + CONTESTED - 2, 2, 1_500).run();
    }

    static final class Run {
        private final Simulation simulation;
        private final SimulatedStore file;
        private final Store store;
        private final int count;
        private final int largeCalls;
        private final int restOfSmall;
        private final List<Long> rows;
        private final History<List<Long>> history;

        /** @param restOfSmall the most steps that a client waits between two small commits */
        Run(Simulation simulation, Limits limits, int count, int largeCalls, int restOfSmall) {
            this.simulation = simulation;
            this.count = count;
            this.largeCalls = largeCalls;
            this.restOfSmall = restOfSmall;
            file = new SimulatedStore(simulation, limits);
            store = file.open();
            Table table = store.table("table", Layout.parse("n:long"), count);
            rows = IntStream.range(0, count)
                    .mapToObj(row -> SimulatedStore.offsetOf(store, table, row))
                    .toList();
            history = new History<>(Collections.nCopies(count, 0L));
        }

        void run() {
            RowInternals.hurryThroughContexts(simulation, file.slots());
            rows.subList(count - CONTESTED, count).forEach(simulation.focus()::addKeyWord);
            simulation.boundStepsWithoutProgress(3_000_000);
            simulation.spawnAll(this::work);
            if (simulation.random().nextInt(4) > 0) {
                stallInTheFurtherRows(simulation.actors().get(0), simulation.random());
            }
            simulation.run();
            simulation.killAll();
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            for (int slot = 0; slot < simulation.clients(); slot++) {
                perform(new Attempt(file.slots(), slot, Tactics.DEFAULT), new Add(0, count, 1));
            }
            RowInternals.checkEveryBufferHasOneOwner(file.slots(), rows);
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            history.checkLinearizable();
        }

        /** Chance alone seldom stops a commit so near its end. */
        private void stallInTheFurtherRows(Actor actor, SplittableRandom random) {
            long head = rows.get(count - 1 - random.nextInt(2));
            actor.runUntilAfter(step -> step.is(Step.Kind.CAS, head));
            actor.runSteps(random.nextInt(2 * count));
            if (random.nextInt(3) == 0) {
                actor.kill();
            } else {
                actor.pauseFor(random.nextInt(10_000));
            }
        }

        private void work(Actor actor) {
            SplittableRandom random = actor.random();
            Attempt attempt = new Attempt(
                    file.slots(),
                    actor.id(),
                    new Tactics(0, random.nextInt(5) == 0 ? 0 : 8, random.nextInt(4) == 0 ? Integer.MAX_VALUE : 1));
            boolean large = actor.id() == 0 || random.nextInt(4) == 0;
            for (int i = large ? largeCalls : 40; i > 0; i--) {
                int first = large ? random.nextInt(2) : count - 1 - random.nextInt(CONTESTED);
                boolean writes = actor.id() == 0 || random.nextInt(3) > 0;
                perform(attempt, new Add(first, large ? count : first + 1, writes ? i : 0));
                if (!large) {
                    simulation.backOff(restOfSmall).idle();
                }
            }
        }

        /** An addend of zero only reads. */
        private void perform(Attempt attempt, Add add) {
            history.perform(simulation, add, () -> {
                for (; ; attempt.countRetry()) {
                    attempt.begin();
                    attempt.claimIfStarving();
                    List<Long> seen = addIn(attempt, add);
                    boolean committed = seen.size() == add.end() - add.first() && attempt.commit();
                    attempt.yieldRightOfWay();
                    attempt.shrink();
                    if (committed) {
                        return seen;
                    }
                    simulation.backOff(15 * count).idle();
                }
            });
        }

        /** Stops at a conflict. */
        private List<Long> addIn(Attempt attempt, Add add) {
            RowSet set = attempt.rows();
            List<Long> seen = new ArrayList<>();
            for (int row = add.first(); row < add.end(); row++) {
                int entry = attempt.open(rows.get(row), row, 1);
                if (entry == Attempt.CONFLICT) {
                    break;
                }
                seen.add(set.values[set.start(entry)]);
                if (add.addend() != 0) {
                    set.markWritten(entry);
                    set.values[set.start(entry)] += add.addend();
                }
            }
            return seen;
        }
    }
}
