package io.manyword.scenarios.dcas;

import io.manyword.engine.dcas.ArrayShape;
import io.manyword.engine.dcas.DcasInternals;
import io.manyword.engine.dcas.ValueArray;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** A simulated BDCAS or DCAS array whose calls are recorded and checked. */
final class ArrayWorkload {
    static final long OFFSET = 128;

    /** The steps of a read, whatever the number of clients and whatever they do. */
    static final int MAX_READ_STEPS = 160;

    record Get(int index) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return new Outcome<>(state, state.get(index));
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    private record GetAll() implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return new Outcome<>(state, state);
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    record Swap(int first, long oldFirst, long newFirst, int second, long oldSecond, long newSecond)
            implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            if (state.get(first) != oldFirst || state.get(second) != oldSecond) {
                return new Outcome<>(state, false);
            }
            List<Long> after = new ArrayList<>(state);
            after.set(first, newFirst);
            after.set(second, newSecond);
            return new Outcome<>(after, true);
        }

        /** As the API does it. */
        boolean runOn(ValueArray values, Simulation simulation) {
            long[] one = new long[1];
            long[] other = new long[1];
            while (true) {
                long firstVersion = values.read(first, one);
                long secondVersion = values.read(second, other);
                if (one[0] != oldFirst || other[0] != oldSecond) {
                    return false;
                }
                one[0] = newFirst;
                other[0] = newSecond;
                if (first == second
                        ? values.replace(second, secondVersion, other)
                        : values.replace(first, firstVersion, one, second, secondVersion, other)) {
                    return true;
                }
                if (simulation.withoutSteps(
                        () -> values.version(first) == firstVersion && values.version(second) == secondVersion)) {
                    throw new AssertionError("A replacement failed although neither version has changed");
                }
            }
        }
    }

    final ArrayShape shape;
    private final Simulation simulation;
    private final Region region;
    private final History<List<Long>> history;

    ArrayWorkload(Simulation simulation, int length, int firstSide) {
        this.simulation = simulation;
        shape = new ArrayShape(length, firstSide, 1, simulation.clients());
        region = simulation.region(OFFSET + shape.bytes());
        history = new History<>(Collections.nCopies(length, 0L));
    }

    /**
     * Clients swap pairs from the values that they last saw, so most swaps have a chance. In some runs one of them mostly
     * reads, while the others overtake it, and in half of those it is slow and keeps to the last word.
     */
    void runRandomly() {
        SplittableRandom random = simulation.random();
        if (random.nextBoolean()) {
            DcasInternals.age(region, OFFSET, shape);
        }
        watch();
        DcasInternals.checkOpenRequestsKeepTheirFlags(simulation, region, OFFSET, shape);
        // Values recur and may equal the old ones, or else one from the wrong buffer shows. Both kinds use all bits.
        long spread = random.nextInt(3) == 0 ? 1 : 1_000_000;
        int readers = simulation.clients() > 1 && random.nextInt(3) == 0 ? 1 : 0;
        if (readers > 0) {
            DcasInternals.focusOnReads(simulation.focus(), OFFSET, shape);
        } else {
            DcasInternals.focusOnSwaps(simulation.focus(), OFFSET, shape);
        }
        // A reader asks for help only once it is overtaken, so its requests race only if that happens again and again.
        boolean hot = readers > 0 && random.nextBoolean();
        // Only pairs that share a word on opposite sides can be attached together, and then fight a duel.
        boolean chained = shape.firstSide() == 0 && readers == 0 && random.nextInt(4) > 0;
        // Runs of two clients stay short, for --every-step, whose cost is the square of their length.
        Budget swaps = new Budget((simulation.clients() > 2 ? 8 : 3) * simulation.clients());
        Budget reads = new Budget((readers > 0 ? 8 : 1) * simulation.clients() * simulation.clients());
        int last = (int) shape.length() - 1;
        int dawdling = 100 << random.nextInt(3);
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            ValueArray values = join(actor);
            if (hot && actor.id() < readers) {
                actor.dawdleBefore(step -> DcasInternals.isInBuffer(step.offset(), OFFSET, shape), dawdling);
            }
            while (actor.id() < readers && !swaps.isSpent() && reads.spend()) {
                boundedGet(values, hot ? last : actor.random().nextInt(last + 1));
            }
            while (swaps.spend()) {
                swapSomePair(values, actor, spread, chained, hot);
            }
        });
        simulation.spawn(actor -> {
            ValueArray reader = readOnly();
            long[] value = new long[1];
            for (int i = 0; i < 3 || (readers > 0 && i < 24 && !swaps.isSpent()); i++) {
                int index = actor.random().nextInt((int) shape.length());
                boolean withVersion = actor.random().nextBoolean();
                history.perform(simulation, new Get(index), () -> {
                    if (!withVersion) {
                        return reader.get(index);
                    }
                    reader.read(index, value);
                    return value[0];
                });
            }
        });
        simulation.run();
        checkAtEnd();
    }

    ValueArray join(Actor actor) {
        return join(actor, actor.random().nextLong());
    }

    ValueArray join(Actor actor, long seed) {
        return new ValueArray(region, OFFSET, shape, actor.id(), seed);
    }

    ValueArray readOnly() {
        return new ValueArray(simulation.region(0, Kind.WRITE, Kind.CAS), OFFSET, shape, ValueArray.NO_SLOT, 0);
    }

    long get(ValueArray values, int index) {
        return history.perform(simulation, new Get(index), () -> values.get(index));
    }

    boolean swap(ValueArray values, Swap swap) {
        return history.perform(simulation, swap, () -> swap.runOn(values, simulation));
    }

    void checkAtEnd() {
        readAll();
        simulation.killAll();
        DcasInternals.checkEveryBufferHasOneOwner(region, OFFSET, shape);
        readAll();
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    /** Puts every state into the history, and checks that no index gets a version back. */
    private void watch() {
        ValueArray reader = readOnly();
        long[] versions = new long[(int) shape.length()];
        Set<List<Long>> replaced = new HashSet<>();
        history.watch(simulation, new GetAll(), () -> {
            List<Long> values = new ArrayList<>();
            long[] value = new long[1];
            for (int index = 0; index < versions.length; index++) {
                long version = reader.read(index, value);
                if (version != versions[index]) {
                    replaced.add(List.of((long) index, versions[index]));
                    if (replaced.contains(List.of((long) index, version))) {
                        throw new AssertionError("Index %d has version %x again".formatted(index, version));
                    }
                    versions[index] = version;
                }
                values.add(value[0]);
            }
            return values;
        });
    }

    private void readAll() {
        for (int index = 0; index < shape.length(); index++) {
            get(readOnly(), index);
        }
    }

    private void swapSomePair(ValueArray values, Actor actor, long spread, boolean chained, boolean hot) {
        SplittableRandom random = actor.random();
        int length = (int) shape.length();
        int side = (int) shape.firstSide();
        int first = chained ? actor.id() % (length - 1) : random.nextInt(side == 0 ? length : side);
        int second = hot ? length - 1 : chained ? first + 1 : side + random.nextInt(length - side);
        long oldFirst = boundedGet(values, first);
        long oldSecond = first == second ? oldFirst : boundedGet(values, second);
        long newSecond = random.nextLong(-spread, spread + 1);
        swap(
                values,
                new Swap(
                        first,
                        oldFirst,
                        first == second ? newSecond : random.nextLong(-spread, spread + 1),
                        second,
                        oldSecond,
                        newSecond));
    }

    private long boundedGet(ValueArray values, int index) {
        long before = simulation.current().counts().steps();
        long value = get(values, index);
        long steps = simulation.current().counts().steps() - before;
        if (steps > MAX_READ_STEPS) {
            throw new AssertionError("A read took " + steps + " steps");
        }
        return value;
    }
}
