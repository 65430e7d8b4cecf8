package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes one client's descriptor, and gives each entry a spare. A commit in place uses no spare up, so an entry keeps
 * its spare while it and those before it go on describing rows of the same sizes.
 */
final class DescriptorWriter {
    /** The Java heap that an entry takes, with its place in a list of spares as that grows. */
    static final int HEAP_BYTES_PER_ENTRY = 112;

    private static final int TALLY_BITS = 4;
    private static final int TALLIED_ENTRIES = (1 << TALLY_BITS) - 1;

    /** What the client remembers of one entry. */
    static final class Entry {
        /** The place of the spare's value. */
        long spare;

        Entry next = this;
        private final int index;
        private long place;
        private final @Nullable Entry previous;

        /** The size of the at-home row that the entry and its spare are set up for, or zero. Negated if the spare is a {@link Patch}. */
        private int readyWords;

        private int sizeClass;
        private int position;
        private long targetWithoutRow;

        /** For one of the first few: how many entries before it have each size class. */
        private long tally;

        private Entry(int index, long place, @Nullable Entry previous) {
            this.index = index;
            this.place = place;
            this.previous = previous;
        }

        /** Whether it can describe an at-home row of that size as it is, provided that the entries before it could. */
        boolean isReadyFor(int words) {
            return readyWords == words;
        }

        void describe(Region memory, long row, long version) {
            memory.setPairPlainAt(place, targetWithoutRow | Descriptor.target(row, 0), version);
        }

        /** Also saves the row's value. The copy is whole if the mark succeeds, since a home changes only after its head. */
        void describeAtHome(Region memory, long row, long rowPlace, long version, int words) {
            describe(memory, row, version);
            memory.copyPlainAt(rowPlace + RowFormat.HOME, spare, words);
        }
    }

    final long offset;
    final Entry first;
    private final Slots slots;
    private final Region region;
    private final int slot;
    private final SpareList[] spares = new SpareList[Buffers.SIZE_CLASSES];

    /** The last entry that {@link #shrink} keeps, once there is one after it. */
    private @Nullable Entry lastKept;

    DescriptorWriter(Slots slots, int slot) {
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        offset = slots.descriptors.allocate(slot, 0);
        first = new Entry(0, region.locate(offset, slots.descriptors.capacity * Descriptor.ENTRY_BYTES), null);
        for (int sizeClass = 0; sizeClass < spares.length; sizeClass++) {
            spares[sizeClass] = new SpareList(slots, slot, sizeClass);
        }
    }

    /** Entries are written in order from the first. The caller fills the spare. */
    void write(Region memory, Entry entry, OpenRow row) {
        prepare(entry, row);
        entry.describe(memory, row.offset, row.version);
    }

    /** The first half of {@link #write}. */
    void prepare(Entry entry, OpenRow row) {
        if (!entry.isReadyFor(row.words) || !Head.atHome(row.version)) {
            assignSpare(entry, row.words, row.version);
        }
    }

    /** Describes a row that is open in parts, and saves those that were changed. */
    void describeInParts(Region memory, Entry entry, OpenRow row, long[] values) {
        long parts = PartialRows.changed(row, values);
        if (parts == 0) {
            prepare(entry, row);
            entry.describeAtHome(memory, row.offset, row.place, row.version, row.words);
            return;
        }
        if (!entry.isReadyFor(-row.words)) {
            assignSpare(entry, row.words, row.version);
            entry.readyWords = 0;
            memory.setPlainAt(entry.spare - Buffers.VALUE + Buffers.HOLDER, Patch.FLAG | slot);
            entry.readyWords = -row.words;
        }
        memory.reached(PartialRows.Branch.SAVED_PATCH);
        entry.describe(memory, row.offset, row.version);
        Patch.save(memory, row, parts, entry.spare);
    }

    /** Makes the first two entries ready for at-home rows of those sizes. */
    void preparePair(int firstWords, int secondWords) {
        if (!first.isReadyFor(firstWords)) {
            assignSpare(first, firstWords, 0);
        }
        assignSpare(first.next, secondWords, 0);
    }

    /** For when a spare may have been published. */
    void forgetSpares() {
        first.readyWords = 0;
    }

    /** Records that the buffer of a replaced away version is now the spare at that position. */
    void adopt(int words, int position, long replaced) {
        spares[Buffers.sizeClass(words)].adopt(position, replaced);
    }

    /** Forgets what it knows of the entries and spares of a large commit. Their room in the region stays. */
    void shrink() {
        if (lastKept != null) {
            lastKept.readyWords = 0;
            lastKept.next = lastKept;
            lastKept = null;
            for (SpareList list : spares) {
                list.shrink();
            }
        }
    }

    private void assignSpare(Entry entry, int words, long version) {
        if (entry.next == entry) {
            extend(entry);
        }
        // The next entry's position may depend on this one, and it passes that on in its turn.
        entry.next.readyWords = 0;
        entry.readyWords = 0;
        int sizeClass = Buffers.sizeClass(words);
        int shift = TALLY_BITS * sizeClass;
        int position = entry.index <= TALLIED_ENTRIES
                ? (int) (entry.tally >>> shift) & TALLIED_ENTRIES
                : firstFreePosition(entry.previous, sizeClass);
        entry.next.tally = entry.tally + (1L << shift);
        entry.sizeClass = sizeClass;
        entry.position = position;
        SpareList list = spares[sizeClass];
        list.load(position);
        long buffer = list.place(position);
        boolean atHome = Head.atHome(version);
        region.setPlainAt(entry.place + Descriptor.SPARE, list.version(position));
        // A holder read from a recycled buffer does no harm: the row has moved on, so it will not be marked.
        region.setPlainAt(buffer + Buffers.HOLDER, atHome ? slot : Buffers.holder(slots, version, sizeClass));
        entry.spare = buffer + Buffers.VALUE;
        entry.targetWithoutRow = Descriptor.target(0, words);
        entry.readyWords = atHome ? words : 0;
    }

    /** Gives the last entry its place, and another after it. */
    private void extend(Entry last) {
        Objects.checkIndex(last.index, slots.names.count);
        if (last.index >= slots.descriptors.capacity) {
            last.place = region.locate(slots.descriptors.allocate(slot, last.index), Descriptor.ENTRY_BYTES);
        }
        lastKept = last.index == HeapShare.KEPT_ROWS ? last : lastKept;
        last.next = new Entry(last.index + 1, last.place + Descriptor.ENTRY_BYTES, last);
    }

    private static int firstFreePosition(@Nullable Entry previous, int sizeClass) {
        for (Entry earlier = previous; earlier != null; earlier = earlier.previous) {
            if (earlier.sizeClass == sizeClass) {
                return earlier.position + 1;
            }
        }
        return 0;
    }
}
