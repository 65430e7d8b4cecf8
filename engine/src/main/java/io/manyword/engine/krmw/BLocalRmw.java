package io.manyword.engine.krmw;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.Objects;
import org.agrona.concurrent.IdleStrategy;

/**
 * One client's side of the <b>blocking</b> algorithm, over an array of 64-bit words. A client that stops holds up the
 * operations within distance 2k of its own, for ever if it dies, and no others. In return only the caller runs its
 * operation, which can therefore be any function.
 *
 * <p>The block holds the contexts, then each slot's list of items, then each item: an owner word, and a value
 * unless the values are kept elsewhere.
 */
public final class BLocalRmw {
    /** Changes the values of an operation's items, given in the order of its indexes. */
    @FunctionalInterface
    public interface Modification {
        void apply(long[] values, int count);
    }

    /**
     * The sizes of an array: its items, its slots, and the most items in one operation.
     *
     * @param hasValues false if only {@link #whileOwning} is used
     */
    public record Shape(long length, int slots, int maxItems, boolean hasValues) {
        public Shape(long length, int slots, int maxItems) {
            this(length, slots, maxItems, true);
        }

        public long bytes() {
            return itemsStart() + length * itemBytes();
        }

        private int itemBytes() {
            return hasValues ? VALUE + Long.BYTES : Long.BYTES;
        }

        private long listStart(int slot) {
            return Contexts.bytes(slots) + (long) slot * maxItems * Long.BYTES;
        }

        private long itemsStart() {
            return listStart(slots);
        }
    }

    private static final int VALUE = 8;

    private final Region region;
    private final long offset;
    private final Shape shape;
    private final long lists;
    private final long items;
    private final int slot;
    private final IdleStrategy waiting;
    private final Iteration iteration;
    private final long[] values;
    private final CompareAndSet compareAndSet = new CompareAndSet();
    private final Runnable modifyValues = this::modifyValues;
    private Runnable work = () -> {};
    private Modification modification = compareAndSet;
    private int count;

    public BLocalRmw(Region region, long offset, Shape shape, int slot, IdleStrategy waiting) {
        this.region = region;
        this.offset = offset;
        this.shape = shape;
        lists = offset + shape.listStart(0);
        items = offset + shape.itemsStart();
        this.slot = slot;
        this.waiting = waiting;
        values = new long[shape.maxItems()];
        iteration = new Iteration(region, new Contexts(region, offset, shape.slots(), slot), new Words());
    }

    /** Applies the function to the first {@code count} of the indexed words in one atomic step. It must not throw. */
    public void modify(long[] indexes, int count, Modification function) {
        if (!shape.hasValues()) {
            throw new IllegalStateException("These items have no values");
        }
        this.count = count;
        modification = function;
        whileOwning(indexes, count, modifyValues);
    }

    /** Runs the work once, while it owns those items. If the work throws, they stay owned until {@link #release}. */
    public void whileOwning(long[] indexes, int count, Runnable work) {
        describe(indexes, count);
        iteration.start(slot, count);
        finish(work);
    }

    /** Ends an operation whose work threw. It never waits, since nobody can reset an operation that has all its items. */
    public void release() {
        finish(() -> {});
    }

    public boolean compareAndSet(long[] indexes, long[] expected, long[] replacements, int count) {
        Objects.checkFromIndexSize(0, count, Math.min(expected.length, replacements.length));
        compareAndSet.expected = expected;
        compareAndSet.replacements = replacements;
        modify(indexes, count, compareAndSet);
        return compareAndSet.matched;
    }

    private void finish(Runnable work) {
        this.work = work;
        waiting.reset();
        for (int blocker = iteration.run(slot, false);
                blocker != Iteration.IDLE;
                blocker = iteration.run(slot, false)) {
            waiting.idle(blocker == Iteration.MOVED ? 1 : 0);
        }
    }

    private void modifyValues() {
        for (int i = 0; i < count; i++) {
            values[i] = region.getPlain(region.getAcquire(listEntry(slot, i)) + VALUE);
        }
        modification.apply(values, count);
        for (int i = 0; i < count; i++) {
            region.setPlain(region.getAcquire(listEntry(slot, i)) + VALUE, values[i]);
        }
    }

    private void describe(long[] indexes, int count) {
        Objects.checkFromIndexSize(0, count, Math.min(indexes.length, shape.maxItems()));
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < i; j++) {
                if (indexes[i] == indexes[j]) {
                    throw new IllegalArgumentException("Index " + indexes[i] + " is given twice");
                }
            }
            long item = items + Objects.checkIndex(indexes[i], shape.length()) * shape.itemBytes();
            region.setRelease(listEntry(slot, i), item);
        }
    }

    private long listEntry(int owner, int index) {
        return lists + ((long) owner * shape.maxItems() + index) * Long.BYTES;
    }

    private static final class CompareAndSet implements Modification {
        long[] expected = {};
        long[] replacements = {};
        boolean matched;

        @Override
        public void apply(long[] values, int count) {
            matched = Arrays.equals(values, 0, count, expected, 0, count);
            if (matched) {
                System.arraycopy(replacements, 0, values, 0, count);
            }
        }
    }

    private final class Words implements Datasets {
        @Override
        public long ownerWord(int owner, int index) {
            return region.getAcquire(listEntry(owner, index));
        }

        @Override
        public long identify(int owner) {
            return 0;
        }

        @Override
        public void modify(int owner, long identity) {
            work.run();
        }

        @Override
        public void evict(long foreignOwner) {
            throw new DamagedRegionException("an owner word that no operation wrote", offset);
        }

        @Override
        public void note(RmwBranch branch) {
            region.reached(branch);
        }
    }
}
