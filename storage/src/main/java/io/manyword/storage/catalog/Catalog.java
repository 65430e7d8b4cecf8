package io.manyword.storage.catalog;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.RowAddress;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import io.manyword.storage.file.Geometry;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The store's named objects. Creating one is lock-free and needs no client slot.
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
 * 24  the definition, then the id plus one of the name's last object, or -1
 * </pre>
 */
public final class Catalog {
    static final int MAX_OBJECTS = RowAddress.MAX_OBJECTS;

    private static final int NEXT_DRAFT = 0;
    private static final int NEXT_PUBLISHED = 8;
    private static final int DATA_CELL = 16;
    private static final int DEFINITION = 24;
    /** Many bits, so that no flipped one drops an object. */
    private static final long DROPPED = 0x4445_5050_4F52_4444L;

    private static final int OFFSET_BITS = 40;
    private static final int MAX_DEFINITION_WORDS = 1 << 17;

    /** Rare branches. */
    public enum Branch {
        JOINED_DRAFT,
        LOST_PUBLICATION
    }

    /**
     * A published object, whose data block was all zeros at first. Ids count from zero in the order of publication.
     *
     * @param offset where its data lies, until it is dropped; another object may lie there afterwards
     * @param place where the entry itself lies, for good
     * @param flag the word that is zero until the object is dropped, and is never reused
     */
    public record Entry(int id, Definition definition, long offset, long bytes, long place, long flag) {}

    private record Position(long entry, int count) {}

    public final Lives lives;

    private final Region region;
    private final Heap heap;
    private final Map<String, Entry> latest = new ConcurrentHashMap<>();
    private final Map<Integer, Entry> byId = new ConcurrentHashMap<>();

    /** Everything up to here is in the two maps. The catalog's root serves as the first entry of both lists. */
    private volatile Position lastSeen = new Position(Geometry.CATALOG, 0);

    public Catalog(Region region, Heap heap) {
        this.region = region;
        this.heap = heap;
        lives = new Lives(region, heap.eras);
    }

    /** Null if there is no such object, or it is dropped. */
    public @Nullable Entry find(String name) {
        readPublished();
        Entry entry = latest.get(name);
        return entry == null || isDropped(entry) ? null : entry;
    }

    /** Every object that was ever published, by id. */
    public List<Entry> entries() {
        return IntStream.range(0, readPublished().count())
                .mapToObj(id -> Objects.requireNonNull(byId.get(id)))
                .toList();
    }

    /** How many objects were ever published. */
    public int count() {
        return readPublished().count();
    }

    /** The id must be below a {@link #count}. */
    public Entry entry(int id) {
        return Objects.requireNonNull(byId.get(id));
    }

    public boolean isDropped(Entry entry) {
        long flag = region.getVolatile(entry.flag());
        if (flag != 0 && flag != DROPPED) {
            throw new DamagedRegionException(
                    "a broken flag of " + entry.definition().name(), entry.flag());
        }
        return flag == DROPPED;
    }

    /** False if someone else was first. */
    public boolean drop(Entry entry) {
        return region.compareAndSet(entry.flag(), 0, DROPPED);
    }

    /** Takes up an id with an object that is gone, in a store that nobody else has open. */
    public void publishDropped(Definition definition) {
        drop(findOrCreate(definition, 1));
    }

    /** Returns the object of that name, which has another definition if someone else created it first. */
    public Entry findOrCreate(Definition definition, long dataBytes) {
        long draft = 0;
        Entry draftedAfter = null;
        while (true) {
            Position last = readPublished();
            Entry namesake = latest.get(definition.name());
            if (namesake != null && !isDropped(namesake)) {
                return namesake;
            }
            if (last.count() == MAX_OBJECTS) {
                throw new OutOfSpaceException(
                        "A store holds at most " + MAX_OBJECTS
                                + " named objects, dropped ones included. Restore a snapshot of it, which leaves those out.",
                        null);
            }
            if (draft == 0 || !Objects.equals(namesake, draftedAfter)) {
                draft = draft(wordsOf(definition, namesake), dataBytes);
                draftedAfter = namesake;
            } else if (!region.compareAndSet(last.entry() + NEXT_PUBLISHED, 0, linkTo(draft))) {
                region.reached(Branch.LOST_PUBLICATION);
            }
        }
    }

    /** The last word keeps a name's next object from sharing the draft of one that was dropped. */
    private static long[] wordsOf(Definition definition, @Nullable Entry dropped) {
        long[] encoded = definition.encode();
        long[] words = Arrays.copyOf(encoded, encoded.length + 1);
        words[encoded.length] = dropped == null ? -1 : dropped.id() + 1;
        return words;
    }

    /** The check above the offset keeps a damaged link from leading to another entry, past those between. */
    private static long linkTo(long entry) {
        return entry | ((entry * 0x9E3779B97F4A7C15L) & (-1L << OFFSET_BITS));
    }

    private long draft(long[] definition, long dataBytes) {
        long entryBytes = DEFINITION + (long) definition.length * Long.BYTES;
        long draft = Geometry.CATALOG;
        do {
            long cell = draft + NEXT_DRAFT;
            // Room for both blocks first, so that a full disk leaves no draft behind.
            heap.makeRoomUnlessFilled(cell, Heap.footprint(entryBytes) + Heap.footprint(dataBytes));
            draft = heap.allocateInto(cell, entryBytes);
            if (!heap.belongsTo(draft, cell)) {
                throw new DamagedRegionException("a broken link in the catalog", cell);
            }
        } while (heap.sizeOf(draft) < entryBytes || !write(draft, definition));
        heap.allocateInto(draft + DATA_CELL, dataBytes);
        lives.stampBirth(draft);
        return draft;
    }

    private boolean write(long draft, long[] definition) {
        for (int i = 0; i < definition.length; i++) {
            long at = draft + DEFINITION + (long) i * Long.BYTES;
            if (!region.compareAndSet(at, 0, definition[i])) {
                if (region.getVolatile(at) != definition[i]) {
                    return false;
                }
                region.reached(Branch.JOINED_DRAFT);
            }
        }
        return true;
    }

    private Position readPublished() {
        Position last = lastSeen;
        while (true) {
            long link = last.entry() + NEXT_PUBLISHED;
            long word = region.getVolatile(link);
            long next = word & ((1L << OFFSET_BITS) - 1);
            if (word == 0) {
                lastSeen = last;
                return last;
            }
            if (last.count() == MAX_OBJECTS || word != linkTo(next) || !heap.contains(next)) {
                throw new DamagedRegionException("a broken link in the catalog", link);
            }
            Entry entry = read(next, last.count());
            byId.put(entry.id(), entry);
            latest.merge(entry.definition().name(), entry, (one, other) -> one.id() > other.id() ? one : other);
            last = new Position(next, last.count() + 1);
        }
    }

    private Entry read(long entry, int id) {
        long wordCount = Definition.wordCount(region.getVolatile(entry + DEFINITION));
        Definition definition = null;
        if (wordCount <= MAX_DEFINITION_WORDS && DEFINITION + wordCount * Long.BYTES <= heap.sizeOf(entry)) {
            long[] words = new long[(int) wordCount];
            region.readPlain(entry + DEFINITION, words, 0, words.length);
            definition = Definition.decode(words);
        }
        if (definition == null) {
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
        return new Entry(id, definition, data, bytes, entry, Heap.tagOf(lives.birth(entry) == 0 ? data : entry));
    }
}
