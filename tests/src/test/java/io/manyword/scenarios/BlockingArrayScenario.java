package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BlockingArray;
import io.manyword.Client;
import io.manyword.DeadParticipantException;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.krmw.RmwBranch;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.scenarios.rmr.SimulatedWaiting;
import io.manyword.sim.Actor;
import io.manyword.sim.Fault;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The public blocking array. Each function runs once and alone on its words, the history is linearizable with reads and
 * snapshots, and nobody waits for ever: an update is refused only after another client has died in one.
 */
public final class BlockingArrayScenario implements Scenario {
    private static final int WORDS = 4;
    private static final int MAX_INDEXES = 3;
    private static final int MAX_CHECKED_CLIENTS = 6;
    private static final Program READ_ALL =
            Program.reading("read", IntStream.range(0, WORDS).boxed().toList());

    enum Outcome {
        FUNCTION_THREW,
        DIED_IN_FUNCTION,
        REFUSED_AFTER_DEATH,
        UPDATED_AFTER_HARMLESS_DEATH
    }

    @Override
    public String name() {
        return "blocking-array";
    }

    @Override
    public String description() {
        return "Functions that run once on the words they own, with pauses, kills, throws, snapshots and a reader";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        List<Enum<?>> branches = new ArrayList<>(List.of(Outcome.values()));
        branches.addAll(
                List.of(RmwBranch.TIE_BREAK, RmwBranch.FINISHED_RESET, RowBranch.PRESERVED, RowBranch.MISSED_EPOCH));
        return branches;
    }

    @Override
    public List<Fault> toleratedFaults() {
        return List.of(Fault.PAUSE, Fault.KILL);
    }

    @Override
    public int defaultClients() {
        return 4;
    }

    @Override
    public int defaultRuns() {
        return 300;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private final Simulation simulation;
        private final SimulatedStore file;
        private final int seats;
        private final History<List<Long>> history = new History<>(Collections.nCopies(WORDS, 0L));
        private final Set<Actor> updating = new HashSet<>();

        /** Whose function has each word. One that dies there keeps it. */
        private final Actor[] owners = new Actor[WORDS];

        Run(Simulation simulation) {
            this.simulation = simulation;
            // A dead client's seat and slot are refused while another is probing them, so there are some to spare.
            seats = Math.min(64, 2 * simulation.clients());
            file = new SimulatedStore(simulation, new Limits(seats + 2, 1, 1));
        }

        void run() {
            arrayIn(file.open());
            simulation.boundSteps(100_000L * simulation.clients());
            simulation.spawnAll(actor -> {
                if (actor.id() == 0 && simulation.clients() > 1) {
                    observe(actor);
                } else {
                    work(actor);
                }
            });
            simulation.run();

            read(file.openReadOnly());
            Store copy = snapshot();
            arrayIn(copy).update(copy.connect(), new long[] {0, 1, 2}, values -> values[2] = -1);
            assertThat(arrayIn(copy).get(copy.connect(), 2)).isEqualTo(-1);
            if (simulation.clients() <= MAX_CHECKED_CLIENTS) {
                history.checkLinearizable();
            }
        }

        private void observe(Actor actor) {
            for (int i = 0; i < 3; i++) {
                simulation.backOff(3_000).idle();
                if (actor.random().nextBoolean()) {
                    snapshot();
                } else {
                    read(simulation.withoutSteps(file::openReadOnly));
                }
            }
        }

        private void work(Actor actor) {
            SplittableRandom random = actor.random();
            Tactics tactics = new Tactics(0, random.nextInt(4) == 0 ? 0 : 8);
            Store store = simulation.withoutSteps(() -> file.open(tactics, SimulatedWaiting.options(simulation)));
            BlockingArray array = simulation.withoutSteps(() -> arrayIn(store));
            Client client = store.connect();
            for (int i = 0; i < 3; i++) {
                update(actor, array, client, Program.drawn(random, WORDS, MAX_INDEXES, true), random.nextInt(6) == 0);
            }
        }

        private void update(Actor actor, BlockingArray array, Client client, Program program, boolean throwing) {
            List<Integer> words = program.accesses().stream()
                    .map(Program.Access::row)
                    .distinct()
                    .toList();
            List<Integer> accessed =
                    program.accesses().stream().map(Program.Access::row).toList();
            History<List<Long>>.Call call = history.invoke(actor, throwing ? null : program);
            List<List<Long>> runs = new ArrayList<>();
            updating.add(actor);
            try {
                actor.measure(
                        "update",
                        () -> array.update(
                                client, words.stream().mapToLong(word -> word).toArray(), values -> {
                                    holdAlone(actor, words);
                                    runs.add(program.run(
                                            word -> values[words.indexOf(word)],
                                            (word, value) -> values[words.indexOf(word)] = value));
                                    if (throwing) {
                                        throw new UnsupportedOperationException();
                                    }
                                }));
                assertThat(runs).hasSize(1);
                call.returnedAs(program, runs.get(0));
                if (actor.incarnation() > 0) {
                    simulation.reached(Outcome.UPDATED_AFTER_HARMLESS_DEATH);
                }
            } catch (UnsupportedOperationException e) {
                assertThat(runs).hasSize(1);
                call.returnedAs(
                        Program.reading("throw", accessed.subList(0, 1)),
                        runs.get(0).subList(0, 1));
                simulation.reached(Outcome.FUNCTION_THREW);
            } catch (DeadParticipantException e) {
                assertThat(runs).isEmpty();
                assertThat(updating).as("those who may have died in an update").anyMatch(Actor::isDead);
                call.returnedAs(null, null);
                simulation.reached(Outcome.REFUSED_AFTER_DEATH);
                for (Actor owner : owners) {
                    if (owner != null && owner.isDead()) {
                        simulation.reached(Outcome.DIED_IN_FUNCTION);
                    }
                }
            }
            updating.remove(actor);
        }

        /** Takes some steps, so that a pause or a kill can strike inside the function. */
        private void holdAlone(Actor actor, List<Integer> words) {
            for (int word : words) {
                assertThat(owners[word]).as("the other owner of word %d", word).isNull();
                owners[word] = actor;
            }
            for (int step = 0; step < 40; step++) {
                simulation.systemCall();
            }
            words.forEach(word -> owners[word] = null);
        }

        private void read(Store store) {
            BlockingArray array = simulation.withoutSteps(() -> arrayIn(store));
            Client client = simulation.withoutSteps(store::connect);
            history.perform(simulation, READ_ALL, () -> wordsOf(array, client));
        }

        private Store snapshot() {
            Store store = simulation.withoutSteps(file::open);
            Store[] copy = new Store[1];
            history.perform(simulation, READ_ALL, () -> {
                copy[0] = file.snapshot(store);
                return wordsOf(arrayIn(copy[0]), copy[0].connect());
            });
            return copy[0];
        }

        private BlockingArray arrayIn(Store store) {
            return BlockingArray.open(store, "words", WORDS, MAX_INDEXES, seats);
        }

        private static List<Long> wordsOf(BlockingArray array, Client client) {
            long[] values = new long[WORDS];
            array.get(client, LongStream.range(0, WORDS).toArray(), values);
            return LongStream.of(values).boxed().toList();
        }
    }
}
