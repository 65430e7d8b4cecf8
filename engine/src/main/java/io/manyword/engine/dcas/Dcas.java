package io.manyword.engine.dcas;

import io.manyword.engine.choice.Coin;
import io.manyword.memory.Region;

/**
 * DCAS on any two words, or on one if both indexes are the same.
 *
 * <p>Each index has a cell on each side of a BDCAS. One BDCAS attaches a task to the first-side cell of one index and
 * the second-side cell of the other, in place of decided tasks. The task then has at most two rivals, in those indexes'
 * other cells, and of two that overlap at least one sees the other. Priorities settle each duel. A task that is left
 * standing and finds its words unchanged succeeds, with one CAS that is the linearization point.
 *
 * <p>An operation keeps its random priority when it tries again, and first settles the tasks in all four cells of its
 * words. So a stopped client's task gets decided, and the highest operation that keeps trying never loses a duel.
 *
 * <pre>
 * a task for each slot; the words; the BDCAS
 * </pre>
 */
final class Dcas implements Swapper {
    private final Region region;
    private final long words;
    private final long length;
    private final int slot;
    private final Coin coin;
    private final Bdcas cells;
    private final Task own;
    private final Task task;
    private final Task rival;

    Dcas(Region region, long offset, long length, int slots, int slot, Coin coin) {
        this.region = region;
        this.length = length;
        this.slot = slot;
        this.coin = coin;
        words = offset + (long) slots * Task.BYTES;
        cells = new Bdcas(region, offset + ownBytes(length, slots), length, 2 * length, slots, slot, coin);
        own = new Task(region, offset, slots, length);
        task = new Task(region, offset, slots, length);
        rival = new Task(region, offset, slots, length);
    }

    static long bytes(long length, int slots) {
        return ownBytes(length, slots) + Bdcas.bytes(length, 2 * length, slots);
    }

    /** A task that is gone or undecided had not changed the word, or has been written back, by the time it is read. */
    @Override
    public long read(long index) {
        boolean firstSucceeded = task.load(cells.read(index)) && task.state == Task.SUCCEEDED;
        boolean secondSucceeded = rival.load(cells.read(length + index)) && rival.state == Task.SUCCEEDED;
        long word = region.getVolatile(word(index));
        if (firstSucceeded && word == task.oldFirst) {
            return task.newFirst;
        }
        return secondSucceeded && word == rival.oldSecond ? rival.newSecond : word;
    }

    @Override
    public boolean swap(long first, long oldFirst, long newFirst, long second, long oldSecond, long newSecond) {
        own.set(first, oldFirst, newFirst, second, oldSecond, newSecond);
        own.priority = coin.next();
        while (true) {
            long onFirst = cells.read(first);
            long onSecond = cells.read(length + second);
            resolve(onFirst);
            resolve(onSecond);
            // A task that has these words on its other side may have succeeded unwritten, or outrank this one.
            resolve(cells.read(length + first));
            resolve(cells.read(second));
            if (region.getVolatile(word(first)) != oldFirst || region.getVolatile(word(second)) != oldSecond) {
                return false;
            }
            own.publish(slot);
            if (cells.swap(first, onFirst, own.reference, length + second, onSecond, own.reference)) {
                resolve(own.reference);
                if (own.refresh() == Task.SUCCEEDED) {
                    return true;
                }
            }
        }
    }

    @Override
    public Task recover() {
        cells.recover();
        if (own.loadCurrent(slot)) {
            own.decide(Task.FAILED);
            writeBack(own);
        }
        return own;
    }

    @Override
    public void check() {
        cells.check();
    }

    /** Decides and writes back an attached task. */
    private void resolve(long reference) {
        if (!task.load(reference)) {
            return;
        }
        if (task.state == Task.UNDECIDED) {
            boolean standing = beats(cells.read(length + task.first)) && beats(cells.read(task.second));
            if (!standing) {
                region.reached(DcasBranch.LOST_DUEL);
            }
            boolean unchanged = standing
                    && region.getVolatile(word(task.first)) == task.oldFirst
                    && region.getVolatile(word(task.second)) == task.oldSecond;
            task.decide(unchanged ? Task.SUCCEEDED : Task.FAILED);
        }
        writeBack(task);
    }

    /** False if the rival is undecided and ranks higher. Otherwise it is decided and written back on return. */
    private boolean beats(long reference) {
        if (reference == task.reference || !rival.load(reference)) {
            return true;
        }
        if (rival.state == Task.UNDECIDED) {
            if (rival.priority > task.priority
                    || (rival.priority == task.priority && Task.slotOf(reference) > Task.slotOf(task.reference))) {
                return false;
            }
            region.reached(DcasBranch.WON_DUEL);
            rival.decide(Task.FAILED);
        }
        writeBack(rival);
        return true;
    }

    private void writeBack(Task decided) {
        decided.writeBack(word(decided.first), word(decided.second));
    }

    private long word(long index) {
        return words + index * Long.BYTES;
    }

    private static long ownBytes(long length, int slots) {
        return (long) slots * Task.BYTES + (length * Long.BYTES + Task.BYTES - 1) / Task.BYTES * Task.BYTES;
    }
}
