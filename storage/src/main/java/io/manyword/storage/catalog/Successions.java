package io.manyword.storage.catalog;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import io.manyword.storage.file.Geometry;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The words through which one catalog entry takes over from another. {@link Switch} has the order of the steps.
 *
 * <p>The store has one <em>switch word</em>: how many successions have taken effect, and the id plus one of the last. A
 * succession takes effect with its CAS on that word, and its own state says so before the word changes again.
 *
 * <pre>
 * switch word   count:38 id + 1:26
 * state         its number among the switches, once it is done:60 state:4
 * </pre>
 */
@SuppressWarnings("EnumOrdinal") // The order of the states and of the words is the format.
public final class Successions {
    /** A state only moves forwards in this order, and from decided on it is never abandoned. */
    public enum State {
        PENDING,
        /** It was built from journal records, so only a record can complete it. */
        REPLAYED,
        DECIDED,
        LOGGED,
        DONE,
        ABANDONED;

        private static final State[] ALL = values();

        public boolean isUndecided() {
            return compareTo(DECIDED) < 0;
        }

        boolean isHalfDone() {
            return this == DECIDED || this == LOGGED;
        }

        public boolean isSettled() {
            return compareTo(DONE) >= 0;
        }
    }

    /** The words of a succession's entry, with which its block ends. */
    public enum Word {
        STATE,
        /** The journal position from which commits go to the successor, plus one. */
        POSITION,
        /** Writers copy the subject's rows before this one, counting through its arrays. */
        FRONTIER,
        /** The rows before this one have been copied. */
        PROGRESS,
        /** Zero; -1 once somebody has begun to write the note; then its length. */
        NOTE_LENGTH,
        /** The wall clock's milliseconds when a copier last made progress. */
        HEARTBEAT
    }

    private static final int NOTE_BYTES = 512;
    private static final int BYTES = Word.values().length * Long.BYTES;

    private static final int ID_BITS = 26;
    private static final int STATE_BITS = 4;

    private final Region region;
    private final Heap heap;
    private final Catalog catalog;

    Successions(Region region, Heap heap, Catalog catalog) {
        this.heap = heap;
        this.region = region;
        this.catalog = catalog;
    }

    /** How many have taken effect. */
    public long count() {
        return countIn(region.getVolatile(Geometry.SWITCHES));
    }

    public static long countIn(long switchWord) {
        return switchWord >>> ID_BITS;
    }

    public State state(Catalog.Entry succession) {
        return stateIn(stateWord(succession), succession);
    }

    /** The count that its taking effect led to, or {@code Long.MAX_VALUE} if it has not. */
    public long number(Catalog.Entry succession) {
        long word = stateWord(succession);
        return stateIn(word, succession) == State.DONE ? word >>> STATE_BITS : Long.MAX_VALUE;
    }

    /** The journal position from which it counts, or {@code Long.MAX_VALUE} if that is not fixed yet. */
    public long position(Catalog.Entry succession) {
        long word = get(succession, Word.POSITION);
        return word == 0 ? Long.MAX_VALUE : word - 1;
    }

    public long get(Catalog.Entry succession, Word word) {
        return region.getVolatile(offsetOf(succession, word));
    }

    /** For words that only grow. */
    public void raise(Catalog.Entry succession, Word word, long value) {
        for (long seen = get(succession, word); seen < value; seen = get(succession, word)) {
            region.compareAndSet(offsetOf(succession, word), seen, value);
        }
    }

    /** For a word that is read at every commit. */
    public long locate(Catalog.Entry succession, Word word) {
        return region.locate(offsetOf(succession, word), Long.BYTES);
    }

    public void beat(Catalog.Entry succession, long millis) {
        region.setVolatile(offsetOf(succession, Word.HEARTBEAT), millis);
    }

    /** Says why an alter is about to be abandoned, unless somebody else does. A long note loses its middle. */
    public void leaveNote(Catalog.Entry alter, String note) {
        if (region.compareAndSet(offsetOf(alter, Word.NOTE_LENGTH), 0, -1)) {
            byte[] text = note.getBytes(StandardCharsets.UTF_8);
            for (int kept = NOTE_BYTES / 2; text.length > NOTE_BYTES; kept /= 2) {
                int half = Math.min(kept - 2, note.length() / 2);
                text = (note.substring(0, half) + "..." + note.substring(note.length() - half))
                        .getBytes(StandardCharsets.UTF_8);
            }
            long[] words = new long[NOTE_BYTES / Long.BYTES];
            ByteBuffer.wrap(Arrays.copyOf(text, NOTE_BYTES))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asLongBuffer()
                    .get(words);
            region.writePlain(offsetOf(alter, Word.STATE) - NOTE_BYTES, words, 0, words.length);
            region.setVolatile(offsetOf(alter, Word.NOTE_LENGTH), text.length);
        }
    }

    /** Empty if there is none, or it is not finished. */
    public String note(Catalog.Entry alter) {
        long length = get(alter, Word.NOTE_LENGTH);
        if (length <= 0 || length > NOTE_BYTES) {
            return "";
        }
        long[] words = new long[NOTE_BYTES / Long.BYTES];
        region.readPlain(offsetOf(alter, Word.STATE) - NOTE_BYTES, words, 0, words.length);
        ByteBuffer text = ByteBuffer.allocate(NOTE_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        text.asLongBuffer().put(words);
        return new String(text.array(), 0, (int) length, StandardCharsets.UTF_8);
    }

    /** Moves on from an earlier state that is undecided. Returns the state afterwards. */
    public State advance(Catalog.Entry succession, State to) {
        while (true) {
            State from = state(succession);
            if (!from.isUndecided() || from.compareTo(to) >= 0) {
                return from;
            }
            move(succession, from, to);
        }
    }

    /** Takes a journal's word that the succession took effect. Nobody else may be changing the catalog. */
    public void complete(Catalog.Entry succession, long position) {
        if (state(succession) != State.DONE) {
            if (succession.role().replaces()) {
                catalog.mark(succession);
            }
            fixPosition(succession, position);
            region.setVolatile(offsetOf(succession, Word.STATE), State.LOGGED.ordinal());
            takeEffect(succession);
        }
    }

    /** For a store that was built from a journal, where nobody is left to finish them. */
    public void abandonUndecided() {
        for (Catalog.Entry entry : catalog.entries()) {
            if (entry.role().isSuccession()) {
                advance(entry, State.ABANDONED);
            }
        }
    }

    /** What an entry in that role has after its definition. */
    static int bytesFor(Lineage.Role role) {
        return (role.isSuccession() ? BYTES : 0) + (role == Lineage.Role.ALTERS ? NOTE_BYTES : 0);
    }

    void markReplayed(long draft) {
        region.compareAndSet(offsetOf(draft, Word.STATE), 0, State.REPLAYED.ordinal());
    }

    void move(Catalog.Entry succession, State from, State to) {
        region.compareAndSet(offsetOf(succession, Word.STATE), from.ordinal(), to.ordinal());
    }

    void fixPosition(Catalog.Entry succession, long position) {
        region.compareAndSet(offsetOf(succession, Word.POSITION), 0, position + 1);
    }

    /** The succession must be logged or done. */
    void takeEffect(Catalog.Entry succession) {
        while (true) {
            long last = region.getVolatile(Geometry.SWITCHES);
            if (last != 0) {
                region.compareAndSet(offsetOf(lastIn(last), Word.STATE), State.LOGGED.ordinal(), doneBy(last));
            }
            if (get(succession, Word.STATE) != State.LOGGED.ordinal()) {
                return;
            }
            region.compareAndSet(Geometry.SWITCHES, last, ((last >>> ID_BITS) + 1) << ID_BITS | (succession.id() + 1));
        }
    }

    /** Throws if the switch word does not fit the catalog. */
    public void check() {
        long last = region.getVolatile(Geometry.SWITCHES);
        if (last != 0 && number(lastIn(last)) != last >>> ID_BITS) {
            throw brokenSwitchWord();
        }
    }

    private long stateWord(Catalog.Entry succession) {
        long word = get(succession, Word.STATE);
        if (word != State.LOGGED.ordinal()) {
            return word;
        }
        long last = region.getVolatile(Geometry.SWITCHES);
        return idIn(last) == succession.id() ? doneBy(last) : get(succession, Word.STATE);
    }

    private State stateIn(long word, Catalog.Entry succession) {
        int state = (int) word & ((1 << STATE_BITS) - 1);
        if (state >= State.ALL.length || (state == State.DONE.ordinal()) == (word >>> STATE_BITS == 0)) {
            throw new DamagedRegionException(
                    "a broken state of a change to " + succession.definition().name(),
                    offsetOf(succession, Word.STATE));
        }
        return State.ALL[state];
    }

    private Catalog.Entry lastIn(long switchWord) {
        int id = idIn(switchWord);
        if (id < 0 || id >= catalog.count() || !catalog.entry(id).role().isSuccession()) {
            throw brokenSwitchWord();
        }
        return catalog.entry(id);
    }

    private long offsetOf(Catalog.Entry succession, Word word) {
        return offsetOf(succession.place(), word);
    }

    private long offsetOf(long entry, Word word) {
        return entry + heap.sizeOf(entry) - BYTES + (long) word.ordinal() * Long.BYTES;
    }

    private static DamagedRegionException brokenSwitchWord() {
        return new DamagedRegionException("a broken count of changes to objects", Geometry.SWITCHES);
    }

    private static int idIn(long switchWord) {
        return ((int) switchWord & ((1 << ID_BITS) - 1)) - 1;
    }

    private static long doneBy(long switchWord) {
        return (switchWord >>> ID_BITS) << STATE_BITS | State.DONE.ordinal();
    }
}
