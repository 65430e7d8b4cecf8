package io.manyword.engine.dcas;

import io.manyword.engine.choice.Coin;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * One client's access to an array of values, of which it can replace two at once. A zeroed block holds zeros.
 *
 * <p>A value lies in a buffer, and the array holds its <em>version</em>: the buffer's number and a tag. A client writes
 * new values into its two spare buffers, swaps the versions, and keeps the replaced buffers as its spares.
 *
 * <pre>
 * version   tag:39 buffer+1:25, or zero for the buffer that the index started with
 * </pre>
 */
public final class ValueArray {
    /** For a client that only reads. */
    public static final int NO_SLOT = -1;

    private static final int BUFFER_BITS = 25;
    private static final long BUFFER_MASK = (1L << BUFFER_BITS) - 1;

    private final Region region;
    private final long offset;
    private final ArrayShape shape;
    private final int slot;
    private final Swapper swapper;
    private final Requests requests;
    private final long[] spares = new long[2];
    private final long[] scratch;

    /** Set during a swap, so that one cut short by an error is completed before the next. */
    private boolean unsettled;

    /** Recovers the slot, which the caller must hold alone. The seed need not be secret, or differ between slots. */
    public ValueArray(Region region, long offset, ArrayShape shape, int slot, long seed) {
        this.region = region;
        this.offset = offset;
        this.shape = shape;
        this.slot = slot;
        Coin coin = new Coin(seed * 1031 + slot + 2);
        long start = offset + shape.swapperStart();
        swapper = shape.firstSide() == 0
                ? new Dcas(region, start, shape.length(), shape.slots(), slot, coin)
                : new Bdcas(region, start, shape.firstSide(), shape.length(), shape.slots(), slot, coin);
        requests = new Requests(region, offset, shape, slot);
        scratch = new long[shape.width()];
        if (slot != NO_SLOT) {
            recover();
        }
    }

    /** Gives an index its first value, in a one-word array that nobody has used yet. */
    public static void initialize(Region region, long offset, ArrayShape shape, long index, long value) {
        region.setPlain(offset + shape.buffersStart() + Objects.checkIndex(index, shape.length()) * Long.BYTES, value);
    }

    /** Changes with every replacement, even by an equal value. Takes a constant number of steps. */
    public long version(long index) {
        return swapper.read(index);
    }

    /** Copies a value and returns its version. It writes nothing, and starts again if the value is replaced. */
    public long read(long index, long[] target) {
        long version = swapper.read(index);
        while (true) {
            copy(index, version, target);
            long after = swapper.read(index);
            if (after == version) {
                return version;
            }
            version = after;
        }
    }

    /** Reads a one-word value: in a constant number of steps if the client has a slot, and otherwise as {@link #read}. */
    public long get(long index) {
        long version = swapper.read(index);
        copy(index, version, scratch);
        if (swapper.read(index) == version) {
            return scratch[0];
        }
        region.reached(DcasBranch.READ_OVERTAKEN);
        if (slot == NO_SLOT) {
            read(index, scratch);
            return scratch[0];
        }
        requests.announce(index);
        copy(index, swapper.read(index), scratch);
        // Whoever reuses that buffer answers first. So either the copy is good, or there is an answer.
        return requests.withdraw(scratch[0]);
    }

    /** Replaces one value if it has that version. Only in a general DCAS. */
    public boolean replace(long index, long version, long[] value) {
        prepare();
        region.writePlain(buffer(index, spares[0]), value, 0, shape.width());
        return finish(
                swapper.swap(index, version, spares[0], index, version, spares[0]), index, version, index, version);
    }

    /** Replaces two values if both have those versions. The indexes differ, and in a BDCAS lie on different sides. */
    public boolean replace(
            long first, long firstVersion, long[] firstValue, long second, long secondVersion, long[] secondValue) {
        if (first > second) {
            return replace(second, secondVersion, secondValue, first, firstVersion, firstValue);
        }
        prepare();
        region.writePlain(buffer(first, spares[0]), firstValue, 0, shape.width());
        region.writePlain(buffer(second, spares[1]), secondValue, 0, shape.width());
        boolean swapped = swapper.swap(first, firstVersion, spares[0], second, secondVersion, spares[1]);
        return finish(swapped, first, firstVersion, second, secondVersion);
    }

    /** Decides a swap that an error cut short, which others could otherwise make succeed at any later time. */
    public void settle() {
        if (unsettled) {
            recover();
        }
    }

    void checkTasks() {
        swapper.check();
    }

    private void prepare() {
        settle();
        unsettled = true;
        // A reader that sees the new value in a buffer must also see that its version was replaced.
        VarHandle.releaseFence();
    }

    private boolean finish(boolean swapped, long first, long firstVersion, long second, long secondVersion) {
        if (swapped) {
            adopt(0, first, firstVersion);
            if (second != first) {
                adopt(1, second, secondVersion);
            }
        }
        unsettled = false;
        return swapped;
    }

    /** The last task says which buffers the slot has won, until the next replaces it. So this can be repeated. */
    private void recover() {
        for (int i = 0; i < spares.length; i++) {
            long recorded = region.getVolatile(spareOffset(i));
            spares[i] = recorded != 0 ? recorded : shape.length() + 2L * slot + i + 1;
        }
        Task last = swapper.recover();
        finish(last.state == Task.SUCCEEDED, last.first, last.oldFirst, last.second, last.oldSecond);
    }

    private void adopt(int spare, long index, long replaced) {
        spares[spare] = successor(index, replaced);
        region.setRelease(spareOffset(spare), spares[spare]);
        if (shape.width() == 1) {
            requests.answer(index, this, scratch);
        }
    }

    private void copy(long index, long version, long[] target) {
        region.readPlain(buffer(index, version), target, 0, shape.width());
        VarHandle.acquireFence();
    }

    /** The version under which the buffer of a replaced one is published next. */
    static long successor(long index, long replaced) {
        return (replaced == 0 ? index + 1 : replaced) + (1L << BUFFER_BITS);
    }

    private long buffer(long index, long version) {
        return offset + shape.buffersStart() + bufferNumber(index, version) * shape.width() * Long.BYTES;
    }

    long bufferNumber(long index, long version) {
        long number = version == 0 ? index : (version & BUFFER_MASK) - 1;
        if (number < 0 || number >= shape.buffers()) {
            throw new DamagedRegionException("a DCAS array that names a buffer that it does not have", offset);
        }
        return number;
    }

    private long spareOffset(int spare) {
        return offset + (long) slot * ArrayShape.RECORD_BYTES + (long) spare * Long.BYTES;
    }
}
