package io.manyword.scenarios.rmr;

import io.manyword.engine.rmr.Ecas;
import io.manyword.engine.rmr.EcasBlock;
import io.manyword.engine.rmr.EcasInternals;
import io.manyword.engine.rmr.Hall;
import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.Spacing;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/** An ECAS object on a region that forbids CAS, with a seat for each client and a history of the calls. */
final class SimulatedWord {
    final History<WordModel> history = new History<>(WordModel.INITIAL);
    final EcasBlock block;

    private final Simulation simulation;
    private final Locality locality;

    /** The store-conditionals that succeeded or are still running. */
    private final List<Store> stores = new ArrayList<>();

    private static final class Store {
        final long value;
        boolean succeeded;

        Store(long value) {
            this.value = value;
        }
    }

    SimulatedWord(Simulation simulation, Locality locality) {
        this(simulation, locality, false);
    }

    SimulatedWord(Simulation simulation, Locality locality, boolean sleepy) {
        this.simulation = simulation;
        this.locality = locality;
        int seats = simulation.clients();
        Region region = simulation.region(EcasBlock.bytes(seats, locality, Spacing.SPREAD), Step.Kind.CAS);
        block = new EcasBlock(
                sleepy ? new SleepyRegion(simulation, region) : region, 0, seats, locality, Spacing.SPREAD);
        EcasInternals.checkBlocksAreInstalledInOrder(simulation, block);
        Hall hall = block.hall();
        simulation.memory().placeLocally(0, hall.part(1), EcasBlock.DESIGNATED);
        for (int seat = 1; seat < seats; seat++) {
            simulation.memory().placeLocally(hall.part(seat), hall.partBytes(), seat);
        }
    }

    private IdleStrategy waiting() {
        return Bounds.waiting(simulation, locality, locality == Locality.CACHED ? Bounds.WASTED_IN_CACHED_WAIT : 0);
    }

    /** The calls of one seat. Each is recorded, and held to the bound on RMRs. */
    final class Holder {
        final int seat;
        private Ecas ecas;

        Holder(int seat) {
            this.seat = seat;
            ecas = block.participant(seat, waiting());
        }

        long read() {
            return perform(new WordModel.Read(), ecas::read);
        }

        void write(long value) {
            perform(new WordModel.Write(value), () -> {
                ecas.write(value);
                return null;
            });
        }

        /** It may cost the bound once more for each store-conditional of the expected value that succeeds meanwhile. */
        long compareAndExchange(long expected, long value) {
            long earlier = stores.stream()
                    .filter(store -> store.value == expected && store.succeeded)
                    .count();
            return perform(
                    new WordModel.Cas(expected, value),
                    () -> 1
                            + (int) (stores.stream()
                                            .filter(store -> store.value == expected)
                                            .count()
                                    - earlier),
                    () -> ecas.compareAndExchange(expected, value));
        }

        long loadLinked() {
            return perform(new WordModel.LoadLinked(seat), ecas::loadLinked);
        }

        boolean validate() {
            return perform(new WordModel.Validate(seat), ecas::validate);
        }

        boolean storeConditional(long value) {
            Store store = new Store(value);
            stores.add(store);
            store.succeeded = perform(new WordModel.StoreConditional(seat, value), () -> ecas.storeConditional(value));
            if (!store.succeeded) {
                stores.remove(store);
            }
            return store.succeeded;
        }

        void handOver() {
            history.invoke(seat, new WordModel.HandOver(seat)).returned(null);
            ecas = block.participant(seat, waiting());
        }

        private <R> R perform(Operation<WordModel> operation, Supplier<R> code) {
            return perform(operation, () -> 1, code);
        }

        private <R> R perform(Operation<WordModel> operation, IntSupplier rounds, Supplier<R> code) {
            Supplier<R> recorded = () -> history.perform(simulation, operation, code);
            Actor actor = simulation.current();
            R result = actor == null
                    ? recorded.get()
                    : Bounds.within(() -> rounds.getAsInt() * bound(operation), locality, actor, recorded);
            if (simulation.withoutSteps(() -> block.hall().isEngaged(seat))) {
                throw new AssertionError("Seat " + seat + " is still engaged after " + operation);
            }
            return result;
        }

        private int bound(Operation<WordModel> operation) {
            if (locality == Locality.DISTRIBUTED && seat == EcasBlock.DESIGNATED) {
                return 0;
            }
            if (operation instanceof WordModel.Read || operation instanceof WordModel.LoadLinked) {
                return Bounds.READ;
            }
            return locality == Locality.CACHED ? Bounds.CACHED_WORD : Bounds.DISTRIBUTED_WORD;
        }
    }
}
