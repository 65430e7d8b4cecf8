package io.manyword.storage.catalog;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.Pin;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import io.manyword.storage.file.Geometry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * The catalog's entries in the file. Adding one is lock-free and needs no client slot.
 *
 * <p>An entry starts as a <em>draft</em>. Its creator writes the definition word by word, each with a CAS from zero,
 * and moves to the next draft at the first word that says something else. So creators of the same object share one
 * draft and its data block, a creator that comes after a killed one finishes its work, and a creator that wakes late
 * changes nothing. One CAS then links the finished draft to the list of published entries, which settles the name.
 *
 * <pre>
 *  0  cell of the next draft
 *  8  the next published entry
 * 16  cell of the object's data
 * 24  the definition, then -1, or another number to keep creators from sharing the draft
 *     a succession's own words end the block
 * </pre>
 */
final class EntryList {
    private static final int NEXT_DRAFT = 0;
    private static final int NEXT_PUBLISHED = 8;
    private static final int DATA_CELL = 16;
    private static final int DEFINITION = 24;
    private static final int OFFSET_BITS = 40;
    private static final int MAX_DEFINITION_WORDS = 1 << 17;

    /** The last published entry, how many there are, and where each lies. Threads that share the array write the same. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    record End(long entry, int count, long[] places) {}

    /** The drafts up to the last that were not published a moment ago. */
    private record Drafts(long last, List<Long> unpublished) {}

    private final Region region;
    private final Heap heap;
    private final Lives lives;
    private final Consumer<Catalog.Entry> reader;
    private final LongPredicate known;

    /** The reader has had everything up to here. The catalog's root serves as the first entry of both lists. */
    private volatile End lastSeen = new End(Geometry.CATALOG, 0, new long[0]);

    private volatile Drafts drafts = new Drafts(Geometry.CATALOG, List.of());

    /**
     * @param reader gets each published entry that is not freed at least once, from any thread
     * @param known whether the reader has had the entry that lies there; it may forget those that are freed
     */
    EntryList(Region region, Heap heap, Lives lives, Consumer<Catalog.Entry> reader, LongPredicate known) {
        this.known = known;
        this.region = region;
        this.heap = heap;
        this.lives = lives;
        this.reader = reader;
    }

    End readPublished() {
        End last = lastSeen;
        while (true) {
            long link = last.entry() + NEXT_PUBLISHED;
            long word = region.getVolatile(link);
            long next = word & ((1L << OFFSET_BITS) - 1);
            if (word == 0) {
                lastSeen = last;
                return last;
            }
            if (last.count() == Catalog.MAX_OBJECTS || word != linkTo(next) || !heap.contains(next)) {
                throw new DamagedRegionException("a broken link in the catalog", link);
            }
            if (!lives.isFreed(next)) {
                reader.accept(read(next, last.count()));
            }
            long[] places = last.count() < last.places().length
                    ? last.places()
                    : Arrays.copyOf(last.places(), 2 * last.count() + 1);
            places[last.count()] = next;
            last = new End(next, last.count() + 1, places);
        }
    }

    long placeOf(int id) {
        End last = lastSeen;
        last = id < last.count() ? last : readPublished();
        return last.places()[Objects.checkIndex(id, last.count())];
    }

    static long dataCell(long entry) {
        return entry + DATA_CELL;
    }

    static void checkRoom(End last) {
        if (last.count() == Catalog.MAX_OBJECTS) {
            throw new OutOfSpaceException(
                    "A store holds at most " + Catalog.MAX_OBJECTS
                            + " named objects. Dropped ones count, and so does each clear, alter and rename. Restore a snapshot of it, which leaves those out.",
                    null);
        }
    }

    /**
     * A finished draft to follow {@code last}, or zero if that is no longer the last.
     *
     * @param pin keeps the draft from being discarded, and must last until {@link #publish}
     * @param replayed whether a journal record defines it, so that no creator may share it
     */
    long draft(End last, Pin pin, Definition definition, boolean replayed, long dataBytes) {
        Drafts open = unpublishedDrafts();
        if (region.getVolatile(last.entry() + NEXT_PUBLISHED) != 0) {
            // The draft that has just been published may be the very one to share.
            region.reached(Catalog.Branch.LOST_PUBLICATION);
            return 0;
        }
        long[] encoded = definition.encode();
        if (encoded.length > MAX_DEFINITION_WORDS) {
            throw new IllegalArgumentException("The layouts and defaults of " + definition.name()
                    + " would take more than 1 MiB to describe. Use fewer defaults, or shorter names for its fields.");
        }
        long[] words = Arrays.copyOf(encoded, encoded.length + 1);
        words[encoded.length] = replayed ? -2 : -1;
        long entryBytes = bytesOf(definition, encoded.length);
        LongPredicate takesIt =
                draft -> heap.sizeOf(draft) >= entryBytes && write(draft, words) && tryToKeep(draft, pin);
        long draft = open.unpublished().stream()
                .filter(takesIt::test)
                .findFirst()
                .orElseGet(() -> draftAfter(open.last(), entryBytes, dataBytes, takesIt));
        heap.allocateForObject(draft + DATA_CELL, dataBytes);
        lives.stampBirth(draft);
        return draft;
    }

    private long draftAfter(long start, long entryBytes, long dataBytes, LongPredicate takesIt) {
        long draft = start;
        do {
            long cell = draft + NEXT_DRAFT;
            // Room for both blocks first, so that a full disk leaves no draft behind.
            heap.makeRoomUnlessFilled(cell, entryBytes, dataBytes);
            draft = heap.allocateForGood(cell, entryBytes);
        } while (!takesIt.test(draft));
        return draft;
    }

    /**
     * Frees the data of the drafts whose creators have died, or have lost the name. A creator pins its draft and then looks
     * for the stamp, and this stamps it and then looks for a pin, so one sees the other.
     */
    void discardAbandonedDrafts() {
        readPublished();
        for (long draft : unpublishedDrafts().unpublished()) {
            long cell = draft + DATA_CELL;
            if (region.getVolatile(cell) != 0 && !heap.isKept(cell)) {
                lives.stampDiscarded(draft);
                boolean isKept = heap.isKept(cell);
                readPublished();
                if (!isKept && !isPublished(draft) && heap.free(cell, false)) {
                    region.reached(Catalog.Branch.DISCARDED_DRAFT);
                    lives.stampFreed(draft);
                }
            }
        }
    }

    private boolean tryToKeep(long draft, Pin pin) {
        pin.keep(draft + DATA_CELL);
        return !lives.isDiscarded(draft);
    }

    private Drafts unpublishedDrafts() {
        Drafts before = drafts;
        List<Long> unpublished = new ArrayList<>(before.unpublished());
        unpublished.removeIf(this::isPublished);
        long last = before.last();
        for (long next = heap.blockOf(last + NEXT_DRAFT); next != 0; next = heap.blockOf(last + NEXT_DRAFT)) {
            last = next;
            if (!isPublished(last)) {
                unpublished.add(last);
            }
        }
        Drafts now = new Drafts(last, unpublished);
        drafts = now;
        return now;
    }

    private boolean isPublished(long draft) {
        return known.test(draft) || lives.isFreed(draft);
    }

    /** It does nothing if the list has grown since. */
    void publish(End last, long draft) {
        if (!region.compareAndSet(last.entry() + NEXT_PUBLISHED, 0, linkTo(draft))) {
            region.reached(Catalog.Branch.LOST_PUBLICATION);
        }
    }

    /** The check above the offset keeps a damaged link from leading to another entry, past those between. */
    private static long linkTo(long entry) {
        return entry | ((entry * 0x9E3779B97F4A7C15L) & (-1L << OFFSET_BITS));
    }

    private static long bytesOf(Definition definition, long wordCount) {
        return DEFINITION
                + (wordCount + 1) * Long.BYTES
                + Successions.bytesFor(definition.lineage().role());
    }

    private boolean write(long draft, long[] definition) {
        for (int i = 0; i < definition.length; i++) {
            long at = draft + DEFINITION + (long) i * Long.BYTES;
            if (!region.compareAndSet(at, 0, definition[i])) {
                if (region.getVolatile(at) != definition[i]) {
                    return false;
                }
                region.reached(Catalog.Branch.JOINED_DRAFT);
            }
        }
        return true;
    }

    Catalog.Entry read(long entry, int id) {
        long wordCount = Definition.wordCount(region.getVolatile(entry + DEFINITION));
        Definition definition = null;
        long size = heap.sizeOf(entry);
        if (wordCount <= MAX_DEFINITION_WORDS && DEFINITION + wordCount * Long.BYTES <= size) {
            long[] words = new long[(int) wordCount];
            region.readPlain(entry + DEFINITION, words, 0, words.length);
            definition = Definition.decode(words);
        }
        if (definition == null || size < bytesOf(definition, wordCount) || !definition.mayHaveId(id)) {
            throw new DamagedRegionException("a catalog entry that does not match its checksum", entry);
        }
        long data = region.getVolatile(entry + DATA_CELL);
        long bytes = heap.belongsTo(data, entry + DATA_CELL) ? heap.sizeOf(data) : -1;
        // Asked afterwards, since a dead object's block may be freed at any moment.
        if (lives.death(entry) != 0) {
            bytes = 0;
        }
        if (bytes < 0) {
            throw new DamagedRegionException("a broken link in the catalog", entry + DATA_CELL);
        }
        return new Catalog.Entry(
                id, definition, data, bytes, entry, Heap.tagOf(lives.birth(entry) == 0 ? data : entry));
    }
}
