package io.manyword.storage.file;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.MappedRegion;
import io.manyword.memory.Region;
import org.agrona.BitUtil;

/** Where the fixed parts of a store lie. After the header, zeros are the initial state of each. */
public final class Geometry {
    /** The size of a new store file. */
    static final int INITIAL_BYTES = 2 * MappedRegion.PAGE_BYTES;

    /** Not zero if registers and DCAS arrays consist of transactional rows, as a journal needs them to. */
    public static final long ROWS_ONLY = 96;

    /** In a doubtful store or a packed snapshot, the token of the draft that was chosen to replace it. */
    public static final long SUCCESSOR = 88;

    public static final long JOURNAL_STATE = 384;

    static final long SESSION = 64;
    static final long SEAL = 72;
    static final long SEALED_BYTES = 80;

    /** In a packed snapshot, where the table of its runs starts. Zero in any other file. */
    static final long PACKED_RUNS = 104;

    public static final long CATALOG = 256;

    /** The count of clears, alters and renames that have taken effect. */
    public static final long SWITCHES = 280;

    static final long FORMAT_1_READERS = 184;
    static final long HABITAT = 192;
    public static final long OPENER_TABLE = 1024;
    public static final int OPENERS = 1024;
    public static final int HOLDER_BYTES = 32;
    public static final long CLIENT_TABLE = OPENER_TABLE + (long) OPENERS * HOLDER_BYTES;

    private static final long HEAP_STATE = 128;
    private static final int SLOT_ALIGNMENT = 128;

    private Geometry() {}

    public static Heap heap(Region region, Limits limits) {
        return new Heap(region, HEAP_STATE, transactionSlotsOffset(limits) + Slots.bytes(limits.slots()));
    }

    public static Slots transactionSlots(Region region, Limits limits) {
        return transactionSlots(region, heap(region, limits), limits);
    }

    public static Slots transactionSlots(Region region, Heap heap, Limits limits) {
        return new Slots(region, transactionSlotsOffset(limits), heap, limits);
    }

    private static long transactionSlotsOffset(Limits limits) {
        return BitUtil.align(CLIENT_TABLE + (long) limits.slots() * HOLDER_BYTES, SLOT_ALIGNMENT);
    }
}
