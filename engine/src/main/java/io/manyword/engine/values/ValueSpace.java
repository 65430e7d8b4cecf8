package io.manyword.engine.values;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.Objects;
import org.agrona.BitUtil;

/**
 * Where one object's long values lie, and their present bytes. Any thread may use it.
 *
 * <p>Chunks come in segments, of sixteen sizes to each doubling. A segment has its chunks' lease words, then their maps, and
 * then their blocks. A block has the form of a row whose head stays zero, so whatever copies rows can copy it.
 */
public final class ValueSpace extends Units {
    /** The array whose items, in a journal record, are single units. It is not stored. */
    public static final int UNIT_ARRAY = 15;

    /** The words of a row of the spares, of the maps, and of the blocks. */
    public static final int SPARE_WORDS = Spare.WORDS;

    public static final int MAP_WORDS = 59;
    public static final int BLOCK_WORDS = 510;

    static final int BLOCK_BYTES = 4096;

    /** A block's units start after its first cache line, and so at this word of its value. */
    static final int FIRST_UNIT_WORD = (Heap.LINE_BYTES - RowFormat.HOME) / Long.BYTES;

    static final int BLOCK_UNITS = (BLOCK_BYTES - Heap.LINE_BYTES) / Piece.UNIT_BYTES;
    static final int BLOCK_PAYLOAD = BLOCK_UNITS * Piece.UNIT_BYTES;
    static final int CHUNK_BLOCKS = 29;
    static final int CHUNK_UNITS = CHUNK_BLOCKS * BLOCK_UNITS;

    /** How far ahead of itself a copy has pages looked up. */
    private static final int BLOCKS_AHEAD = 3;

    private static final int STEP_BITS = 4;
    private static final int STEPS = 1 << STEP_BITS;
    private static final int SEGMENTS = (Piece.CHUNK_BITS - STEP_BITS + 1) * STEPS;

    /** What an object's data block needs for the cells of the segments, and then those of the spares. */
    public static final int CELLS_BYTES = (SEGMENTS + SpareRows.CELLS) * Long.BYTES;

    private static final int MAX_CHUNKS = 1 << Piece.CHUNK_BITS;
    private static final int MAP_BYTES = RowFormat.bytes(MAP_WORDS);
    private static final int CHUNK_MAPS_BYTES = UnitMap.PLANES * MAP_BYTES;
    private static final int CHUNK_BYTES = CHUNK_BLOCKS * BLOCK_BYTES;
    private static final VarHandle START = MethodHandles.arrayElementVarHandle(long[].class);

    final Region region;

    private final Heap heap;
    private final long cells;
    private final int objectId;
    private final int firstArray;
    private final SpareRows spares;

    /** Where each segment starts, or zero if that is not known yet. Filled by any thread, once the segment is mapped. */
    private final long[] starts = new long[SEGMENTS];

    /** Likewise: where the blocks of chunk zero would lie if the segment reached back that far, plus one. */
    private final long[] origins = new long[SEGMENTS];

    /** @param firstArray the number of the first of its {@link #arrays} among the object's */
    public ValueSpace(Region region, Heap heap, long cells, int objectId, int firstArray) {
        this.region = region;
        this.heap = heap;
        this.cells = cells;
        this.objectId = objectId;
        this.firstArray = firstArray;
        spares = new SpareRows(heap, cells + (long) SEGMENTS * Long.BYTES);
    }

    /** The spares, the maps and the blocks. */
    public List<RowArray> arrays() {
        return List.of(spares, new ChunkRows(UnitMap.PLANES, MAP_WORDS), new ChunkRows(CHUNK_BLOCKS, BLOCK_WORDS));
    }

    /** The bytes of the segments that exist. */
    public long allocatedBytes() {
        long bytes = spares.extent() * RowFormat.bytes(SPARE_WORDS);
        for (int segment = 0; segment < SEGMENTS; segment++) {
            bytes += start(segment) == 0 ? 0 : bytesOf(segment);
        }
        return bytes;
    }

    /** The bytes of the units that no value has. Each chunk is read at a moment of its own. */
    public long freeBytes() {
        long units = 0;
        for (int chunk = 0, chunks = chunks(); chunk < chunks; chunk++) {
            units += guessFreeUnits(chunk);
        }
        for (long slot = 0, slots = spares.extent(); slot < slots; slot++) {
            for (int word = 0; word < SPARE_WORDS && spares.find(slot) != 0; word++) {
                units += Piece.units(region.getPlain(spares.find(slot) + RowFormat.HOME + (long) word * Long.BYTES));
            }
        }
        return units * Piece.UNIT_BYTES;
    }

    /**
     * Writes the unit of a journal record's item, outside any commit. No value that a row leads to may change by that.
     *
     * @param arrays all of the object's
     */
    public static void storeUnit(Region region, List<RowArray> arrays, long address, long[] words, int start) {
        long number = RowAddress.index(address);
        long block = arrays.get(arrays.size() - 1).allocate(blockOfUnit(number));
        region.writePlain(
                block + RowFormat.HOME + (long) wordOfUnit(number) * Long.BYTES, words, start, Piece.UNIT_WORDS);
    }

    /** The row of the blocks that has the unit of that number. */
    public static long blockOfUnit(long number) {
        return (long) Piece.chunk(number) * CHUNK_BLOCKS + Piece.first(number) / BLOCK_UNITS;
    }

    /** Where the unit of that number starts within its block's value. */
    public static int wordOfUnit(long number) {
        return FIRST_UNIT_WORD + Piece.first(number) % BLOCK_UNITS * Piece.UNIT_WORDS;
    }

    /** Every chunk from this one on has no space. */
    int chunks() {
        for (int segment = SEGMENTS - 1; segment >= 0; segment--) {
            if (start(segment) != 0) {
                return firstChunk(segment + 1);
            }
        }
        return 0;
    }

    boolean exists(int chunk) {
        return chunk < MAX_CHUNKS && start(segmentOf(chunk)) != 0;
    }

    /** Gives the chunk, and the others of its segment, space if they have none. */
    void allocate(int chunk) {
        if (chunk == MAX_CHUNKS) {
            throw new OutOfSpaceException("The long values of one object take at most 1 TiB. Use several.", null);
        }
        if (!exists(chunk)) {
            int segment = segmentOf(chunk);
            heap.allocateInto(cells + (long) segment * Long.BYTES, bytesOf(segment));
        }
    }

    /** Of a chunk that exists, as all offsets here. */
    long leaseWord(int chunk) {
        int segment = segmentOf(chunk);
        return start(segment) + (long) (chunk - firstChunk(segment)) * Long.BYTES;
    }

    long mapRow(int chunk, int plane) {
        int segment = segmentOf(chunk);
        return start(segment)
                + leaseBytes(segment)
                + (long) (chunk - firstChunk(segment)) * CHUNK_MAPS_BYTES
                + (long) plane * MAP_BYTES;
    }

    long mapAddress(int chunk, int plane) {
        return RowAddress.of(objectId, firstArray + 1, (long) chunk * UnitMap.PLANES + plane);
    }

    RowArray spares() {
        return spares;
    }

    long spareAddress(int slot) {
        return RowAddress.of(objectId, firstArray, slot);
    }

    long unitAddress(long piece) {
        return RowAddress.of(objectId, UNIT_ARRAY, Piece.number(piece));
    }

    /** Zero if the chunk has no space. */
    long firstBlock(int chunk) {
        int segment = segmentOf(chunk);
        long origin = (long) START.getAcquire(origins, segment);
        if (origin == 0) {
            return load(segment) == 0 ? 0 : firstBlock(chunk);
        }
        return origin - 1 + (long) chunk * CHUNK_BYTES;
    }

    /** Only a hint, since it checks no head. */
    int guessFreeUnits(int chunk) {
        if (!exists(chunk)) {
            return CHUNK_UNITS;
        }
        long count = region.relocate(mapRow(chunk, 0)) + RowFormat.HOME;
        long used = 0;
        for (int plane = 0; plane < UnitMap.PLANES; plane++) {
            used += region.getPlainAt(count + (long) plane * MAP_BYTES);
        }
        return (int) Math.max(0, Math.min(CHUNK_UNITS, CHUNK_UNITS - used));
    }

    /** How far from a chunk's first block a byte lies, where {@code position} counts only the bytes of units. */
    static int distanceOf(int position) {
        return position + (position / BLOCK_PAYLOAD + 1) * Heap.LINE_BYTES;
    }

    static int positionOf(long piece) {
        return Piece.first(piece) * Piece.UNIT_BYTES;
    }

    /** How many of {@code count} bytes from that position lie in one block. */
    static int inOneBlock(int position, int count) {
        return Math.min(count, BLOCK_PAYLOAD - position % BLOCK_PAYLOAD);
    }

    @Override
    boolean has(long piece) {
        return firstBlock(Piece.chunk(piece)) != 0;
    }

    @Override
    long firstWord(long piece) {
        return region.getPlainAt(placeOf(piece));
    }

    @Override
    void copy(long piece, int skipped, byte[] target, int offset, int count) {
        long chunk = placeOfChunk(piece);
        int position = positionOf(piece) + skipped;
        int done = inOneBlock(position, count);
        fetchLaterBlocks(chunk, position + done, count - done);
        region.readBytesAt(chunk + distanceOf(position), target, offset, done);
        for (; done < count; done += BLOCK_PAYLOAD) {
            fetchFurtherBlock(chunk, position + done, count - done);
            region.readBytesAt(
                    chunk + distanceOf(position + done), target, offset + done, Math.min(BLOCK_PAYLOAD, count - done));
        }
    }

    /** Fills a piece that is the caller's own. The last of a value has zero for {@code next}. */
    void fill(long piece, long next, byte[] source, int offset, int count) {
        long chunk = placeOfChunk(piece);
        int position = positionOf(piece);
        if (next != 0) {
            region.setPlainAt(chunk + distanceOf(position), next);
            position += Long.BYTES;
        }
        int done = inOneBlock(position, count);
        fetchLaterBlocks(chunk, position + done, count - done);
        region.writeBytesAt(chunk + distanceOf(position), source, offset, done);
        for (; done < count; done += BLOCK_PAYLOAD) {
            fetchFurtherBlock(chunk, position + done, count - done);
            region.writeBytesAt(
                    chunk + distanceOf(position + done), source, offset + done, Math.min(BLOCK_PAYLOAD, count - done));
        }
    }

    /**
     * As {@link #read} of a whole rest, with a short cut for one that lies in a single block.
     *
     * @param place where the reference is known to lead, or zero
     */
    public boolean readAll(long reference, long place, int length, byte[] target, int offset) {
        if (place == 0 || !Piece.isAllOf(reference, length)) {
            return read(reference, length, 0, target, offset, length);
        }
        if (liesInOneBlock(reference, length)) {
            region.readBytesAt(place, target, offset, length);
        } else {
            copy(reference, 0, target, offset, length);
        }
        return true;
    }

    /** As {@link #fill} of a rest's only piece, which lies at that place. */
    void fillAll(long piece, long place, byte[] source, int offset, int length) {
        if (liesInOneBlock(piece, length)) {
            region.writeBytesAt(place, source, offset, length);
        } else {
            fill(piece, 0, source, offset, length);
        }
    }

    /** Whether the first so many bytes of the piece follow each other in the file. */
    public static boolean liesInOneBlock(long piece, int bytes) {
        return inOneBlock(positionOf(piece), bytes) == bytes;
    }

    public static long firstUnitOf(long reference) {
        return Piece.number(reference);
    }

    /** The reference of a rest of that length, if it starts at that unit and is one piece. */
    public static long referenceTo(long firstUnit, int length) {
        return Piece.from(firstUnit, Piece.unitsFor(length));
    }

    /** The place of a piece that is only a guess, or zero if that is not here. */
    public long placeOfGuess(long piece) {
        long blocks = firstBlock(Piece.chunk(piece));
        return blocks == 0 || Piece.first(piece) + Piece.units(piece) > CHUNK_UNITS
                ? 0
                : region.relocate(blocks) + distanceOf(positionOf(piece));
    }

    /** As {@link #placeOfGuess}, and begins to load the start of the piece into the cache. */
    public long fetchGuess(long piece) {
        long place = placeOfGuess(piece);
        if (place != 0) {
            WarmUp.fetch(region, place, Piece.units(piece) * Piece.UNIT_BYTES);
        }
        return place;
    }

    long placeOf(long piece) {
        return placeOfChunk(piece) + distanceOf(positionOf(piece));
    }

    void readUnit(long piece, int unit, long[] target) {
        long place = placeOfChunk(piece) + distanceOf(positionOf(piece) + unit * Piece.UNIT_BYTES);
        region.readPlainAt(place, target, 0, Piece.UNIT_WORDS);
    }

    /** Copies a piece's units to {@code offset}, as a journal record has them, and returns their end. Zero is an empty piece. */
    long copyAsItems(long piece, long offset) {
        int itemBytes = Long.BYTES + Piece.UNIT_BYTES;
        int units = Piece.units(piece);
        if (units > 0) {
            long items = region.locate(offset, units * itemBytes);
            long chunk = placeOfChunk(piece);
            long address = unitAddress(piece);
            for (int unit = 0; unit < units; unit++) {
                long item = items + (long) unit * itemBytes;
                region.setPlainAt(item, address + unit);
                region.copyPlainAt(
                        chunk + distanceOf(positionOf(piece) + unit * Piece.UNIT_BYTES),
                        item + Long.BYTES,
                        Piece.UNIT_WORDS);
            }
        }
        return offset + (long) units * itemBytes;
    }

    /** The processor fetches ahead only within a page, so a copy would wait for each page in turn. These loads wait together. */
    private void fetchLaterBlocks(long chunk, int position, int count) {
        if (count > 0) {
            long first = chunk + distanceOf(position);
            long sum = 0;
            for (int block = 0; block * BLOCK_PAYLOAD < count && block < BLOCKS_AHEAD; block++) {
                sum += region.getPlainAt(first + (long) block * BLOCK_BYTES);
            }
            WarmUp.keep(sum);
        }
    }

    /** Before the copy of a whole block that starts at that position, with so many bytes left. */
    private void fetchFurtherBlock(long chunk, int position, int left) {
        if (left > BLOCKS_AHEAD * BLOCK_PAYLOAD) {
            WarmUp.keep(region.getPlainAt(chunk + distanceOf(position) + BLOCKS_AHEAD * BLOCK_BYTES));
        }
    }

    private long placeOfChunk(long piece) {
        return region.relocate(firstBlock(Piece.chunk(piece)));
    }

    private long start(int segment) {
        long start = (long) START.getAcquire(starts, segment);
        return start != 0 ? start : load(segment);
    }

    private long load(int segment) {
        long cell = cells + (long) segment * Long.BYTES;
        long start = heap.blockOf(cell);
        if (start != 0) {
            if (heap.sizeOf(start) < bytesOf(segment)) {
                throw new DamagedRegionException("a block that is too small for its long values", start);
            }
            region.locate(start + bytesOf(segment) - Long.BYTES, Long.BYTES);
            long blocks = start + leaseBytes(segment) + ((long) CHUNK_MAPS_BYTES << shiftOf(segment));
            START.setRelease(origins, segment, blocks - (long) firstChunk(segment) * CHUNK_BYTES + 1);
            START.setRelease(starts, segment, start);
        }
        return start;
    }

    private static int segmentOf(int chunk) {
        int shift = Math.max(0, Integer.SIZE - 1 - STEP_BITS - Integer.numberOfLeadingZeros(chunk));
        return (shift << STEP_BITS) + (chunk >>> shift);
    }

    private static int shiftOf(int segment) {
        return Math.max(0, (segment >>> STEP_BITS) - 1);
    }

    private static int firstChunk(int segment) {
        int shift = shiftOf(segment);
        return (segment - (shift << STEP_BITS)) << shift;
    }

    private static long leaseBytes(int segment) {
        return BitUtil.align((long) Long.BYTES << shiftOf(segment), Heap.LINE_BYTES);
    }

    private static long bytesOf(int segment) {
        return leaseBytes(segment) + ((long) (CHUNK_MAPS_BYTES + CHUNK_BYTES) << shiftOf(segment));
    }

    /** The maps or the blocks, of which each chunk has so many. */
    private final class ChunkRows implements RowArray {
        private final int perChunk;
        private final int words;

        ChunkRows(int perChunk, int words) {
            this.perChunk = perChunk;
            this.words = words;
        }

        @Override
        public int words() {
            return words;
        }

        @Override
        public boolean holdsLongValues() {
            return words == BLOCK_WORDS;
        }

        @Override
        public long extent() {
            return (long) chunks() * perChunk;
        }

        @Override
        public long find(long index) {
            int chunk = (int) Math.min(index / perChunk, MAX_CHUNKS);
            if (!exists(chunk)) {
                return 0;
            }
            return (holdsLongValues() ? firstBlock(chunk) : mapRow(chunk, 0))
                    + index % perChunk * RowFormat.bytes(words);
        }

        @Override
        public long allocate(long index) {
            ValueSpace.this.allocate((int) Objects.checkIndex(index / perChunk, MAX_CHUNKS));
            return find(index);
        }
    }
}
