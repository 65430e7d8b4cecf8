package io.manyword.scenarios.llsc;

import io.manyword.engine.llsc.HelpWatch;
import io.manyword.engine.llsc.Participant;
import io.manyword.engine.llsc.RegisterBlock;
import io.manyword.engine.llsc.RegisterInternals;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** A simulated register whose calls are recorded and held to their step bounds, with I1 checked after every write. */
final class RegisterWorkload {
    static final Runnable NO_STALLS = () -> {};

    final RegisterBlock block;
    private final Simulation simulation;
    private final Region region;
    private final int slots;
    private final int words;
    private final Participant[] holders;
    private final History<Model> history;
    private int sessions;

    /** @param roundsBeforeWrap the version wraps after this many rounds of 2N stores; zero for a new register */
    RegisterWorkload(Simulation simulation, int slots, int words, int roundsBeforeWrap) {
        this.simulation = simulation;
        this.slots = slots;
        this.words = words;
        region = simulation.region(RegisterBlock.bytes(slots, words));
        block = new RegisterBlock(region, 0, slots, words);
        holders = new Participant[slots];
        long versions = (1L << 51) - (1L << 51) % (2L * slots);
        long version = roundsBeforeWrap == 0 ? 0 : versions - 2L * slots * roundsBeforeWrap;
        if (version != 0) {
            RegisterInternals.age(block, version);
        }
        history = new History<>(new Model(0, version, versions, Set.of()));
        RegisterInternals.label(simulation.memory(), block);
        simulation.checkAfterEachWrite(() -> RegisterInternals.checkEveryBufferHasOneOwner(block, holders));
        simulation.lookAfterEachChange(new HelpWatch(block));
    }

    /** Puts every value that the register has into the history. */
    void watch() {
        Session onlooker = new Session(new Participant(block), false);
        history.watch(
                simulation, new Model.Read("watch"), () -> onlooker.whole(onlooker.participant.read(onlooker.row)));
    }

    /** Takes the slot. Its last holder must be dead or done. */
    Session connect(int slot) {
        return connect(slot, NO_STALLS, NO_STALLS);
    }

    Session connect(int slot, Runnable inCopy, Runnable inHelp) {
        Region stalling = new StallingRegion(region, inCopy, inHelp);
        holders[slot] = new Participant(new RegisterBlock(stalling, 0, slots, words), slot);
        return new Session(holders[slot], true);
    }

    Session connectReadOnly(Runnable inCopy) {
        Region readOnly = new StallingRegion(simulation.region(0, Kind.WRITE, Kind.CAS), inCopy, NO_STALLS);
        return new Session(new Participant(new RegisterBlock(readOnly, 0, slots, words)), false);
    }

    /** Takes over every slot, each of whose new holders must have no link and must be able to store. */
    void checkAtEnd(boolean linearizability) {
        connectReadOnly(NO_STALLS).read();
        simulation.killAll();
        for (int slot = 0; slot < slots; slot++) {
            Session heir = connect(slot);
            heir.storeConditional(0);
            heir.loadLinked();
            if (!heir.storeConditional(slot + 1)) {
                throw new AssertionError("The store of slot " + slot + " failed with nobody else running");
            }
            RegisterInternals.checkEveryBufferHasOneOwner(block, holders);
        }
        connectReadOnly(NO_STALLS).read();
        if (linearizability) {
            history.checkLinearizable();
        }
    }

    /** One client. A value is stored in every word, so that a torn one shows. */
    final class Session {
        private final Participant participant;
        private final boolean waitFree;
        private final String name = "client" + sessions++;
        private final long[] row = new long[words];

        private Session(Participant participant, boolean waitFree) {
            this.participant = participant;
            this.waitFree = waitFree;
        }

        /** Returns the value and its version. */
        List<Long> loadLinked() {
            return perform(new Model.LoadLinked(name), 3 * words + 15, () -> whole(participant.loadLinked(row)));
        }

        List<Long> read() {
            Model.Read read = new Model.Read(waitFree ? "Read" : "Read, read-only");
            return perform(read, 3 * words + 15, () -> whole(participant.read(row)));
        }

        boolean validate() {
            return perform(new Model.Validate(name), 1, participant::validate);
        }

        boolean storeConditional(long value) {
            Arrays.fill(row, value);
            return perform(
                    new Model.StoreConditional(name, value),
                    3 * words + 20,
                    () -> participant.storeConditional(row, 0));
        }

        /** For scripts, while nobody else runs. */
        void increment(int times) {
            for (int i = 0; i < times; i++) {
                if (!storeConditional(loadLinked().get(0) + 1)) {
                    throw new AssertionError("A store failed although no other did succeed");
                }
            }
        }

        private <R> R perform(Operation<Model> operation, int maxSteps, Supplier<R> call) {
            Actor actor = simulation.current();
            long before = actor == null ? 0 : actor.counts().steps();
            R result = history.perform(simulation, operation, call);
            long steps = actor == null ? 0 : actor.counts().steps() - before;
            if (waitFree && steps > maxSteps) {
                throw new AssertionError(operation + " took " + steps + " steps, but the bound is " + maxSteps);
            }
            return result;
        }

        private List<Long> whole(long version) {
            for (long word : row) {
                if (word != row[0]) {
                    throw new AssertionError("The value is torn: " + Arrays.toString(row));
                }
            }
            return List.of(row[0], version);
        }
    }
}
