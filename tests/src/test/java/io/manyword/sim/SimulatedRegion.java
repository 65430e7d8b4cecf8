package io.manyword.sim;

import io.manyword.memory.Region;
import io.manyword.sim.Step.Kind;
import java.util.EnumSet;

/** A sequentially consistent region in which each access by a client is one step. Other code's accesses are free. */
final class SimulatedRegion extends Region {
    private final Simulation simulation;
    private final Memory memory;
    private final EnumSet<Kind> forbidden;

    SimulatedRegion(Simulation simulation, EnumSet<Kind> forbidden) {
        this.simulation = simulation;
        this.memory = simulation.memory();
        this.forbidden = forbidden;
    }

    @Override
    public long getPlain(long offset) {
        return perform(Kind.READ, offset, 0, 0);
    }

    @Override
    public long getAcquire(long offset) {
        return getPlain(offset);
    }

    @Override
    public long getVolatile(long offset) {
        return getPlain(offset);
    }

    @Override
    public void setPlain(long offset, long value) {
        perform(Kind.WRITE, offset, 0, value);
    }

    @Override
    public void setRelease(long offset, long value) {
        setPlain(offset, value);
    }

    @Override
    public void setVolatile(long offset, long value) {
        setPlain(offset, value);
    }

    @Override
    public boolean compareAndSet(long offset, long expected, long value) {
        return perform(Kind.CAS, offset, expected, value) == expected;
    }

    @Override
    public void readPlain(long offset, long[] target, int start, int words) {
        int stride = strideOfCopy(words);
        for (int i = 0; i < words; i++) {
            target[start + i] = read(offset + (long) i * Long.BYTES, i % stride == 0);
        }
    }

    @Override
    public void writePlain(long offset, long[] source, int start, int words) {
        int stride = strideOfCopy(words);
        for (int i = 0; i < words; i++) {
            write(offset + (long) i * Long.BYTES, source[start + i], i % stride == 0);
        }
    }

    @Override
    public void copyPlain(long from, long to, int words) {
        int stride = strideOfCopy(words);
        for (int i = 0; i < words; i++) {
            long distance = (long) i * Long.BYTES;
            write(to + distance, read(from + distance, i % stride == 0), i % stride == 0);
        }
    }

    @Override
    public long size() {
        simulation.systemCall();
        return memory.size();
    }

    @Override
    public void reserve(long size) {
        simulation.systemCall();
        memory.reserve(size);
    }

    @Override
    public void reached(Enum<?> branch) {
        simulation.reached(branch);
    }

    /** An onlooker must be known to have read every word. */
    private int strideOfCopy(int words) {
        return simulation.current() == null ? 1 : simulation.focus().strideOfCopy(words);
    }

    private long read(long offset, boolean isStep) {
        return isStep ? getPlain(offset) : memory.get(offset);
    }

    private void write(long offset, long value, boolean isStep) {
        if (isStep) {
            setPlain(offset, value);
        } else {
            memory.set(offset, value);
            simulation.accessedFreely(offset, true);
        }
    }

    /** {@link Launcher} names this method to the compiler. */
    private long perform(Kind kind, long offset, long expected, long value) {
        if (forbidden.contains(kind)) {
            throw forbidden(new Step(kind, offset, expected, value));
        }
        if (kind == Kind.READ && simulation.current() == null) {
            long found = memory.get(offset);
            simulation.accessedFreely(offset, false);
            return found;
        }
        Step step = new Step(kind, offset, expected, value);
        simulation.awaitTurn(step);
        long found = memory.get(offset);
        boolean writes = kind == Kind.WRITE || (kind == Kind.CAS && found == expected);
        if (writes) {
            memory.set(offset, value);
        }
        simulation.took(step, found, writes);
        return found;
    }

    private static AssertionError forbidden(Step step) {
        return new AssertionError("This region forbids a " + step.kind() + ", but got " + step);
    }
}
