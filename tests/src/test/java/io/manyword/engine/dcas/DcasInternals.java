package io.manyword.engine.dcas;

import io.manyword.memory.Region;
import io.manyword.sim.Focus;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** Lets tests set up and check what a value array keeps to itself. */
public final class DcasInternals {
    private static final long BUFFER_MASK = (1L << 25) - 1;

    /** A request's index, and the bit that says that it is answered. */
    private static final long REQUESTED_MASK = (1L << 26) - 1;

    private DcasInternals() {}

    /** Starts each slot's task sequence, buffer tags and request number just below their wrap. */
    public static void age(Region region, long offset, ArrayShape shape) {
        for (int slot = 0; slot < shape.slots(); slot++) {
            long record = offset + (long) slot * ArrayShape.RECORD_BYTES;
            for (int spare = 0; spare < 2; spare++) {
                region.setVolatile(record + 8L * spare, (-1L - spare << 25) | (shape.length() + 2L * slot + spare + 1));
            }
            region.setVolatile(request(offset, slot), -1L << 25);
            region.setVolatile(offset + shape.swapperStart() + (long) slot * Task.BYTES, ((1L << 52) - 2) << 2);
        }
    }

    /** Points the schedules at the words of the reads: the buffers, and the requests of overtaken readers. */
    public static void focusOnReads(Focus focus, long offset, ArrayShape shape) {
        for (long buffer = 0; buffer < shape.buffers(); buffer++) {
            focus.addKeyWord(offset + shape.buffersStart() + buffer * Long.BYTES);
        }
        for (long index = 0; index < shape.length(); index++) {
            focus.addKeyWord(offset + shape.flagsStart() + index * Long.BYTES);
        }
        for (int slot = 0; slot < shape.slots(); slot++) {
            focus.addKeyWord(request(offset, slot));
        }
    }

    public static boolean isInBuffer(long word, long offset, ArrayShape shape) {
        return word >= offset + shape.buffersStart() && word < offset + shape.flagsStart();
    }

    /** Points the schedules at the outermost tasks' states, and at the words in which those are installed and written back. */
    public static void focusOnSwaps(Focus focus, long offset, ArrayShape shape) {
        for (int slot = 0; slot < shape.slots(); slot++) {
            focus.addKeyWord(firstIndexOfTask(offset, shape, slot) - Long.BYTES);
        }
        for (long word = 0; word < (shape.firstSide() == 0 ? 1 : 2) * shape.length(); word++) {
            focus.addKeyWord(dcasWord(offset, shape, word));
        }
    }

    /**
     * Fails the run if a flag is lowered while a request that raised it is open. The next writer would then reuse a buffer
     * under that reader, but seldom soon enough to show.
     */
    public static void checkOpenRequestsKeepTheirFlags(
            Simulation simulation, Region region, long offset, ArrayShape shape) {
        long[] announced = new long[shape.slots()];
        simulation.watchWrites(step -> {
            long index = Math.floorDiv(step.offset() - offset - shape.flagsStart(), Long.BYTES);
            if (index < 0 || index >= shape.length()) {
                return;
            }
            if (step.value() != 0) {
                int reader = simulation.current().id();
                simulation.look(() -> announced[reader] = region.getVolatile(request(offset, reader)));
                return;
            }
            simulation.look(() -> {
                for (int reader = 0; reader < announced.length; reader++) {
                    long request = region.getVolatile(request(offset, reader));
                    if (request != 0 && request == announced[reader] && (request & REQUESTED_MASK) == index) {
                        throw new AssertionError("The flag of " + index + " is lowered under reader " + reader);
                    }
                }
            });
        });
    }

    /** The word through which a task is installed on that index of a BDCAS array. */
    public static long bdcasCell(long offset, ArrayShape shape, long index) {
        return offset + shape.swapperStart() + (long) shape.slots() * Task.BYTES + index * 16;
    }

    public static long firstIndexOfTask(long offset, ArrayShape shape, int slot) {
        return offset + shape.swapperStart() + (long) slot * Task.BYTES + Long.BYTES;
    }

    /** The word to which a successful task of a general DCAS array is written back. */
    public static long dcasWord(long offset, ArrayShape shape, long index) {
        return offset + shape.swapperStart() + (long) shape.slots() * Task.BYTES + index * Long.BYTES;
    }

    /** Recovers every slot. Each buffer must then hold one index's value, or be one slot's spare. */
    public static void checkEveryBufferHasOneOwner(Region region, long offset, ArrayShape shape) {
        List<Long> owned = new ArrayList<>();
        for (int slot = 0; slot < shape.slots(); slot++) {
            new ValueArray(region, offset, shape, slot, 0);
            for (int spare = 0; spare < 2; spare++) {
                long recorded = region.getVolatile(offset + (long) slot * ArrayShape.RECORD_BYTES + 8L * spare);
                owned.add(recorded == 0 ? shape.length() + 2L * slot + spare : (recorded & BUFFER_MASK) - 1);
            }
        }
        ValueArray reader = new ValueArray(region, offset, shape, ValueArray.NO_SLOT, 0);
        for (long index = 0; index < shape.length(); index++) {
            owned.add(reader.version(index) == 0 ? index : (reader.version(index) & BUFFER_MASK) - 1);
        }
        if (!owned.stream()
                .sorted()
                .toList()
                .equals(LongStream.range(0, shape.buffers()).boxed().toList())) {
            throw new AssertionError("The buffers of the slots and then of the indexes are " + owned);
        }
    }

    private static long request(long offset, int slot) {
        return offset + (long) slot * ArrayShape.RECORD_BYTES + 16;
    }
}
