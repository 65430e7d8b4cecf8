package io.manyword.scenarios.views;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TextField;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.engine.views.ViewBranch;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * Each commit puts its number into an indexed table, and notes the number and the table's size in a tally. A view must find
 * exactly the newest numbers there, by every way of reading, whatever happens to the table meanwhile.
 */
public final class ViewShapesScenario implements Scenario {
    private static final int KEYS = 3;
    private static final Layout NOTE = Layout.parse("rank:long, body:text");
    private static final Layout WIDER = Layout.parse("extra:long, rank:long, body:text");
    private static final LongField RANK = NOTE.longField("rank");
    private static final TextField BODY = NOTE.textField("body");
    private static final Layout TALLY =
            Layout.parse("commits:long, keys:long, begun:long, ended:long, endedBefore:long");
    private static final LongField COMMITS = TALLY.longField("commits");
    private static final LongField SIZE = TALLY.longField("keys");

    /** Of clears. The last is how many had ended before the newest commit. */
    private static final LongField BEGUN = TALLY.longField("begun");

    private static final LongField ENDED = TALLY.longField("ended");
    private static final LongField ENDED_BEFORE = TALLY.longField("endedBefore");

    /** Rare branches. */
    public enum Branch {
        OUTLIVED_CLEAR,
        OUTLIVED_ALTER,
        OUTLIVED_DROP
    }

    @Override
    public String name() {
        return "view-shapes";
    }

    @Override
    public String description() {
        return "Views of keys, an index and long values, while the table is cleared, altered and dropped";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(Branch.OUTLIVED_CLEAR, Branch.OUTLIVED_ALTER, Branch.OUTLIVED_DROP, ViewBranch.READ_SAVED);
    }

    @Override
    public int defaultRuns() {
        return 60;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation, false).run();
    }

    /** A small run has short values, one view and one commit, and the viewer makes the change itself, in no time. */
    static final class Run {
        private final Simulation simulation;
        private final SimulatedStore file;
        private final boolean isSmall;
        private final Budget commits;
        private final Budget views;
        private final List<Branch> planned = new ArrayList<>();
        private final List<Branch> done = new ArrayList<>();
        private boolean dropHasBegun;
        private boolean hasCommitted;

        Run(Simulation simulation, boolean isSmall) {
            this.isSmall = isSmall;
            commits = new Budget(isSmall ? 1 : 5);
            views = new Budget(isSmall ? 1 : 3);
            this.simulation = simulation;
            file = new SimulatedStore(simulation, new Limits(simulation.clients() + 4, 8, 80));
            planned.add(Branch.values()[(int) Math.floorMod(simulation.seed(), 3L)]);
            if (!isSmall && planned.get(0) != Branch.OUTLIVED_DROP && simulation.seed() % 2 == 1) {
                planned.add(Branch.values()[simulation.random().nextInt(3)]);
            }
        }

        void run() {
            Party first = new Party(8);
            first.commit();
            first.commit();
            first.client.close();
            int soloAttempts = !isSmall && simulation.seed() % 4 == 3 ? 0 : 8;
            simulation.boundStepsWithoutProgress(400_000L * simulation.clients());
            simulation.spawnAll(actor -> {
                Party party = simulation.withoutSteps(() -> dropHasBegun ? null : new Party(soloAttempts));
                if (party != null) {
                    party.act(actor);
                }
            });
            simulation.run();
            simulation.killAll();
            first.store.view(tx -> first.check(tx, 0));
        }

        /** Long enough to lie outside its row, and of a size whose room the next value takes. */
        private String body(long rank) {
            return Long.toString(rank % 10).repeat(isSmall ? 1 : 90);
        }

        /** One process, which has the table's first layout. */
        private final class Party {
            final Store store;
            final Client client;
            final Table tally;
            final KeyedTable notes;
            final Index byRank;

            Party(int soloAttempts) {
                store = file.open(
                        new Tactics(0, soloAttempts),
                        StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300)));
                client = store.connect();
                tally = store.table("tally", TALLY, 1);
                notes = store.keyedTable("notes", KeyType.LONG, NOTE);
                byRank = notes.index("by_rank", "rank");
            }

            void act(Actor actor) {
                if (actor.id() == 0) {
                    while (views.spend()) {
                        actor.measure(
                                "view",
                                () -> client.view(tx ->
                                        check(tx, !isSmall && actor.random().nextInt(4) == 0 ? 1 : 200)));
                    }
                    return;
                }
                try {
                    while (!isSmall && actor.id() == 1 && !planned.isEmpty()) {
                        simulation.systemCall();
                        simulation.backOff(3_000).idle();
                        Branch change = planned.remove(0);
                        actor.measure("change", () -> change(change));
                        done.add(change);
                    }
                    while (commits.spend()) {
                        simulation.backOff(1_500).idle();
                        actor.measure("commit", this::commit);
                        hasCommitted = true;
                    }
                } catch (IllegalStateException e) {
                    if (!dropHasBegun || !e.getMessage().contains("dropped")) {
                        throw e;
                    }
                }
            }

            void commit() {
                client.transact(tx -> {
                    Row counts = tx.row(tally, 0);
                    long rank = counts.add(COMMITS, 1);
                    Row note = tx.upsert(notes, rank % KEYS);
                    note.set(RANK, rank);
                    note.set(BODY, body(rank));
                    counts.set(
                            SIZE,
                            LongStream.range(0, KEYS)
                                    .filter(key -> tx.find(notes, key) != null)
                                    .count());
                    counts.set(ENDED_BEFORE, counts.get(ENDED));
                });
            }

            private Branch change(Branch change) {
                switch (change) {
                    case OUTLIVED_CLEAR -> {
                        client.transact(tx -> tx.row(tally, 0).add(BEGUN, 1));
                        notes.clear(client);
                        client.transact(tx -> tx.row(tally, 0).add(ENDED, 1));
                    }
                    case OUTLIVED_ALTER -> store.alter("notes", WIDER);
                    case OUTLIVED_DROP -> {
                        dropHasBegun = true;
                        store.drop("notes");
                        KeyedTable heir = store.keyedTable("heir", KeyType.LONG, NOTE);
                        client.transact(tx -> tx.upsert(heir, 1).set(BODY, body(0)));
                    }
                }
                return change;
            }

            /** False if the table was gone. */
            boolean check(Transaction tx, int waits) {
                boolean mayBeGone = dropHasBegun;
                int doneBefore = done.size();
                for (int wait = 0; wait < waits && (wait == 0 || (isSmall ? !hasCommitted : done.isEmpty())); wait++) {
                    simulation.systemCall();
                    simulation.backOff(6_000).idle();
                }
                if (isSmall && waits > 0 && !planned.isEmpty()) {
                    done.add(simulation.withoutSteps(() -> new Party(8).change(planned.remove(0))));
                }
                Scan scan;
                try {
                    scan = tx.scan(byRank);
                } catch (IllegalStateException e) {
                    assertThat(mayBeGone).as(e.getMessage()).isTrue();
                    return false;
                }
                done.subList(doneBefore, done.size()).forEach(simulation::reached);
                List<Long> ranks = new ArrayList<>();
                while (scan.next()) {
                    ranks.add(checked(scan.longKey(), scan.row()));
                    checked(scan.longKey(), Objects.requireNonNull(tx.find(notes, scan.longKey())));
                }
                Row counts = tx.row(tally, 0);
                boolean isCleared = ranks.isEmpty() && counts.get(BEGUN) > counts.get(ENDED_BEFORE);
                long newest = counts.get(COMMITS);
                assertThat(ranks)
                        .as("the ranks beside %s", counts)
                        .isEqualTo(LongStream.rangeClosed(newest - (isCleared ? 0 : counts.get(SIZE)) + 1, newest)
                                .boxed()
                                .toList());
                assertThat(simulation.withoutSteps(() -> walk(tx))).containsExactlyInAnyOrderElementsOf(ranks);
                return true;
            }

            private List<Long> walk(Transaction tx) {
                List<Long> ranks = new ArrayList<>();
                for (KeyedCursor cursor = notes.cursor(); cursor.next(tx); ) {
                    ranks.add(checked(cursor.longKey(), cursor.row()));
                }
                assertThat(tx.size(notes)).isEqualTo(ranks.size());
                return ranks;
            }

            private long checked(long key, Row note) {
                long rank = note.get(RANK);
                assertThat(rank % KEYS).isEqualTo(key);
                assertThat(note.get(BODY)).isEqualTo(body(rank));
                return rank;
            }
        }
    }
}
