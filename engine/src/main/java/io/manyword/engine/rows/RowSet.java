package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/** The rows that one attempt has opened, with its private copies of their values. It keeps its arrays for reuse, up to a size. */
public final class RowSet extends Copies {
    /** Up to this many rows, a scan is faster than the index. */
    public static final int SCANNED_ROWS = 8;

    /** Above this many rows, it pays to avoid work that grows with their square. */
    public static final int MANY_ROWS = 32;

    private static final int INITIAL_WORDS = 64;

    /** Below this many rows the index grows fourfold, since clearing it costs less than building it again. */
    private static final int DOUBLING_ROWS = 128;

    /** An entry, and its place in {@link #entries} as that grows. */
    private static final int ENTRY_HEAP_BYTES = 64;

    public final HeapShare heap = new HeapShare();

    final OpenRow first = new OpenRow(false);

    OpenRow[] entries = {first};

    /** How many entries exist, which is always more than {@link #size}. */
    private int created = 1;

    int size;
    int usedWords;

    /** Whether some row was read the slow way. Only such a row can be away, or bear this client's next mark. */
    boolean metUnfamiliar;

    /** What goes into the journal after the rows, in the same form. */
    long[] notes = new long[0];

    int noteWords;

    /** Follows the notes, if {@link #appendixWords} is not zero. */
    @Nullable
    RecordAppendix appendix;

    int appendixWords;

    /** Whether the journal gets only the changed parts of the {@link PartialRows}. */
    boolean journalsParts;

    /** Has the {@link #bitOf} each open row, and perhaps of others. It spares most searches for a row that is not open. */
    private long openBits;

    /** Open addressing over entry + 1. In use only above {@link #SCANNED_ROWS}. */
    private int[] index = new int[0];

    private int indexMask;

    /** The row that {@link #find} last looked for in the index, or zero if the index has changed since; and where that search ended. */
    private long lastSought;

    private int lastPlace;

    /** The era in which the attempt began. Once it is past, a row may lie in a block that has been reused. */
    long era;

    /** Set while the attempt has the right of way, which it keeps only as long as it is seen to advance. */
    @Nullable
    RightOfWay claim;

    private final long eraPlace;
    private final Region region;
    private final long[] lastFamiliar;
    private final CatchUp catchUp;

    RowSet(Slots slots, RowReader reader) {
        super(new long[INITIAL_WORDS]);
        region = slots.region;
        eraPlace = slots.heap.eras.locate();
        lastFamiliar = reader.lastFamiliar;
        catchUp = new CatchUp(slots, reader, this);
        grow(0);
    }

    /** A row that is newer than the attempt is then opened quickly only if that test, which follows the read, says so. */
    public void advanceOnlyIf(BooleanSupplier test) {
        catchUp.mayAdvance = test;
    }

    public int size() {
        return size;
    }

    public boolean hasMetUnfamiliar() {
        return metUnfamiliar;
    }

    public int usedWords() {
        return usedWords;
    }

    public int writtenCount() {
        return writtenCount;
    }

    /** Where an entry's copy starts in {@link #values}. */
    public int start(int entry) {
        return entries[entry].start;
    }

    public boolean isWritten(int entry) {
        return entries[entry].isWritten();
    }

    /** The object is the same in every attempt. It exists for each open row, and for the next. */
    public OpenRow entry(int entry) {
        return entries[entry];
    }

    /** The entry after the last. */
    OpenRow end() {
        return entries[size];
    }

    /** The step of a pass through all rows. */
    OpenRow after(OpenRow row) {
        beat();
        return row.next;
    }

    /** Belongs in all work that grows with the number of rows. */
    void beat() {
        if (claim != null) {
            claim.beat();
        }
    }

    /** Includes an entry in the commit. The caller keeps to the {@link Limits}. */
    public void markWritten(int entry) {
        writtenCount += entries[entry].isWritten() ? 0 : 1;
        entries[entry].setWritten(true);
    }

    /** Lets the attempt end without effect, while {@link Attempt#isCurrent} still covers all that it opened. */
    public void discardWrites() {
        for (int entry = 0; entry < size; entry++) {
            entries[entry].setWritten(false);
        }
        writtenCount = 0;
    }

    void clear() {
        size = 0;
        openBits = 0;
        usedWords = 0;
        writtenCount = 0;
        noteWords = 0;
        appendixWords = 0;
        metUnfamiliar = false;
    }

    /** Empties the set, and lets go of what a large attempt made it allocate. */
    void shrink() {
        clear();
        if (created > HeapShare.KEPT_ROWS) {
            // A row that the user has kept leads to its entry, and must not hold on to all the later ones.
            for (int last = HeapShare.KEPT_ROWS - 1; last < created; last += HeapShare.STEP_ROWS) {
                entries[last].next = entries[last];
            }
            created = HeapShare.KEPT_ROWS;
            entries = Arrays.copyOf(entries, created);
            index = new int[0];
        }
        values = HeapShare.kept(values);
        notes = HeapShare.kept(notes);
    }

    /** The row's entry, or -1. */
    public int find(long offset) {
        if (size > SCANNED_ROWS) {
            lastPlace = probe(offset);
            lastSought = offset;
            return index[lastPlace] - 1;
        }
        return (openBits & bitOf(offset)) == 0 ? -1 : findAmongFew(offset);
    }

    /** While there are fewer rows than this, another needs no larger index and no new entry. There must be more than {@link #SCANNED_ROWS}. */
    public int roomyRows() {
        return Math.min(Math.min(created - 1, HeapShare.KEPT_ROWS), 2 * Integer.highestOneBit(size - 1));
    }

    /** As {@link #find}, for a row that will be {@link #append}ed if it is not open. */
    int announce(long offset) {
        if (size > SCANNED_ROWS) {
            return find(offset);
        }
        long before = openBits;
        openBits = before | bitOf(offset);
        return openBits != before ? -1 : findAmongFew(offset);
    }

    /** Adds the row that was last announced, and has been read. */
    void append(int wordsInUse) {
        usedWords = wordsInUse;
        if (size++ > SCANNED_ROWS) {
            lastSought = 0;
            index[lastPlace] = size;
        }
    }

    /** A row that is asked for again is mostly the last. */
    private int findAmongFew(long offset) {
        int last = size - 1;
        if (last < 0 || entries[last].offset == offset) {
            return last;
        }
        int entry = 0;
        for (OpenRow row = first, end = entries[last]; row != end; row = row.next, entry++) {
            if (row.offset == offset) {
                return entry;
            }
        }
        return -1;
    }

    private static long bitOf(long offset) {
        return 1L << (((int) offset * 0x9E37_79B1) >>> (Integer.SIZE - 6));
    }

    void makeRoom(int words) {
        if (size + 1 >= created || words > values.length - usedWords) {
            grow(usedWords + words);
        }
    }

    /**
     * Opens a row in the usual case: it is not open yet, there is room for its copy, its head is familiar and the era is the same. Otherwise
     * the set stays as it was.
     *
     * @param next the entry after the last, which must be below {@link #SCANNED_ROWS} or {@link #roomyRows}, and aimed at the row
     */
    public boolean tryToAdd(OpenRow next) {
        return announce(next.offset) < 0 && tryToAppend(next, next.words);
    }

    /** The row's entry if it is open whole, or can be opened as by {@link #tryToAdd}; otherwise -1. The set must be as small as for that. */
    public int tryToOpen(long offset, long address, int words) {
        int open = announce(offset);
        if (open >= 0) {
            return entries[open].address == address && !entries[open].inParts ? open : -1;
        }
        int entry = size;
        OpenRow row = entries[entry];
        row.aim(offset, RowFormat.locate(region, offset, words), address, words);
        return tryToAppend(row, words) ? entry : -1;
    }

    private boolean tryToAppend(OpenRow next, int words) {
        // Held in locals, since every field would have to be loaded again after the head.
        Region memory = region;
        int start = usedWords;
        next.start = start;
        if (start + words > values.length
                || !tryToRead(memory, next, start, words)
                || memory.getVolatileAt(eraPlace) != era) {
            return false;
        }
        append(start + words);
        return true;
    }

    /** Fills in the version and the copy of the entry after the last, if its head is familiar, or can be made so, and stays as it is meanwhile. */
    boolean tryToRead(OpenRow row) {
        return tryToRead(region, row, row.start, row.words);
    }

    private boolean tryToRead(Region memory, OpenRow row, int start, int words) {
        long place = row.place;
        long head = memory.getVolatileAt(place);
        long doubt = RowReader.unfamiliarity(lastFamiliar[Head.slot(head)], head);
        row.version = head;
        memory.readPlainAt(place + RowFormat.HOME, values, start, words);
        VarHandle.acquireFence();
        // One test for both, so that the first overtaken read takes a branch that is already compiled.
        return (doubt | (memory.getVolatileAt(place) ^ head)) == 0 || catchUp.tryToRead();
    }

    int add(OpenRow prepared) {
        int entry = size++;
        usedWords += prepared.words;
        openBits |= bitOf(prepared.offset);
        if (entry >= SCANNED_ROWS) {
            addToIndex(entry);
        }
        return entry;
    }

    /** Room in {@link #values} that belongs to no row. */
    public int reserveWords(int words) {
        grow(usedWords + words);
        usedWords += words;
        return usedWords - words;
    }

    void note(long address, long[] source, int words) {
        if (notes.length - noteWords <= words) {
            notes = heap.grown(notes, noteWords + 1 + words);
        }
        notes[noteWords] = address;
        System.arraycopy(source, 0, notes, noteWords + 1, words);
        noteWords += 1 + words;
    }

    private void grow(int words) {
        if (words > values.length) {
            values = heap.grown(values, words);
        }
        if (size + 1 == created) {
            createEntries(created + Math.min(HeapShare.STEP_ROWS, Math.max(2 * SCANNED_ROWS - created, created)));
        }
    }

    private void createEntries(int count) {
        if (count > HeapShare.KEPT_ROWS) {
            heap.take((long) (count - created) * ENTRY_HEAP_BYTES);
        }
        if (count > entries.length) {
            entries = Arrays.copyOf(entries, Math.max(count, 2 * entries.length));
        }
        for (int i = created; i < count; i++) {
            entries[i] = new OpenRow(false);
            entries[i - 1].next = entries[i];
        }
        created = count;
    }

    private void addToIndex(int entry) {
        long sought = lastSought;
        lastSought = 0;
        if (entry == SCANNED_ROWS || entry == 4 * SCANNED_ROWS) {
            buildIndex(entry, 16 * entry);
        } else if (entry >= DOUBLING_ROWS && Integer.bitCount(entry) == 1) {
            // Rebuilding at each power of two keeps the cost in step with this attempt, not with the largest so far.
            buildIndex(entry, (entry < HeapShare.KEPT_ROWS ? 8 : 4) * entry);
        } else {
            long offset = entries[entry].offset;
            index[offset == sought ? lastPlace : probe(offset)] = entry + 1;
        }
    }

    private void buildIndex(int entry, int places) {
        if (index.length < places) {
            if (entry >= HeapShare.KEPT_ROWS) {
                heap.take((long) (places - index.length) * Integer.BYTES);
            }
            index = new int[places];
        }
        indexMask = places - 1;
        for (int from = 0; from < places; from += HeapShare.KEPT_ROWS) {
            Arrays.fill(index, from, Math.min(places, from + HeapShare.KEPT_ROWS), 0);
            beat();
        }
        for (int i = 0; i <= entry; i++) {
            index[probe(entries[i].offset)] = i + 1;
        }
    }

    private int probe(long offset) {
        beat();
        int at = Hashing.hash(offset, indexMask);
        while (index[at] != 0 && entries[index[at] - 1].offset != offset) {
            at = (at + 1) & indexMask;
        }
        return at;
    }
}
