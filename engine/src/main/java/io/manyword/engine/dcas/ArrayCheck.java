package io.manyword.engine.dcas;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.BitSet;
import org.agrona.collections.Long2LongHashMap;

/**
 * Checks that each buffer of a {@link ValueArray} has one owner: an index, or a slot as one of its two spares. There are
 * as many owners as buffers, so a version that names the wrong buffer takes another's. It writes nothing, and writers
 * may be running.
 */
public final class ArrayCheck {
    private static final long UNKNOWN = -1;
    private static final int MAX_SUSPECTS = 4096;

    private final Region region;
    private final long offset;
    private final ArrayShape shape;
    private final ValueArray values;
    private final Task task;

    public ArrayCheck(Region region, long offset, ArrayShape shape) {
        this.region = region;
        this.offset = offset;
        this.shape = shape;
        values = new ValueArray(region, offset, shape, ValueArray.NO_SLOT, 0);
        task = new Task(region, offset + shape.swapperStart(), shape.slots(), shape.length());
    }

    /** Throws {@link DamagedRegionException} at the first fault. */
    public void run() {
        values.checkTasks();
        // Buffers change hands meanwhile, so one that is seen twice is only a suspect.
        BitSet seen = new BitSet();
        Long2LongHashMap suspects = new Long2LongHashMap(Long.MIN_VALUE);
        for (long owner = 0; owner < shape.buffers(); owner++) {
            long buffer = bufferOf(owner);
            if (buffer != UNKNOWN) {
                if (seen.get((int) buffer) && suspects.size() < MAX_SUSPECTS) {
                    suspects.put(buffer, UNKNOWN);
                }
                seen.set((int) buffer);
            }
        }
        for (long owner = 0; owner < shape.buffers() && !suspects.isEmpty(); owner++) {
            long buffer = bufferOf(owner);
            long other = suspects.containsKey(buffer) ? suspects.put(buffer, owner) : UNKNOWN;
            if (other != UNKNOWN && shareABuffer(owner, other)) {
                throw new DamagedRegionException("a buffer with two owners, in the array", offset);
            }
        }
    }

    /** A version never comes back, so the first owner had its buffer while the second was read. */
    private boolean shareABuffer(long owner, long other) {
        long version = versionOf(owner);
        return version != UNKNOWN && bufferOf(other) == numberOf(owner, version) && versionOf(owner) == version;
    }

    private long bufferOf(long owner) {
        long version = versionOf(owner);
        return version == UNKNOWN ? UNKNOWN : numberOf(owner, version);
    }

    /** Owners are numbered like the buffers that they start with. */
    private long numberOf(long owner, long version) {
        return values.bufferNumber(owner, version);
    }

    private long versionOf(long owner) {
        if (owner < shape.length()) {
            return values.version(owner);
        }
        int slot = (int) (owner - shape.length()) / 2;
        int spare = (int) (owner - shape.length()) % 2;
        long statusOffset = offset + shape.swapperStart() + (long) slot * Task.BYTES;
        long status = region.getVolatile(statusOffset);
        long version = region.getVolatile(offset + (long) slot * ArrayShape.RECORD_BYTES + (long) spare * Long.BYTES);
        boolean hasTask = task.loadCurrent(slot);
        if (region.getVolatile(statusOffset) != status || (hasTask && task.state == Task.UNDECIDED)) {
            return UNKNOWN;
        }
        // As in the slot's recovery, the last task says which buffers it has won.
        if (hasTask && task.state == Task.SUCCEEDED && (spare == 0 || task.first != task.second)) {
            return spare == 0
                    ? ValueArray.successor(task.first, task.oldFirst)
                    : ValueArray.successor(task.second, task.oldSecond);
        }
        return version;
    }
}
