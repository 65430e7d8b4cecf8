package io.manyword.values;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.RecordAppendix;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.TooLargeException;
import io.manyword.engine.values.Rests;
import io.manyword.engine.values.Units;
import io.manyword.engine.values.ValueSpace;
import io.manyword.engine.values.ValueWriter;
import io.manyword.engine.values.ViewedValues;
import io.manyword.engine.values.WarmUp;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.transaction.OpenRows;
import io.manyword.transaction.ViewRows;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * One client's reads and writes of long values, inside its transactions. Each method takes the open row that owns the value,
 * whose address says which object's space the value lies in.
 */
public final class LongValues {
    /** An attempt with more rows and pieces than this, or one that has failed so often, frees in the plane for large commits. */
    private static final int FEW_ITEMS = 64;

    private static final int FEW_FAILURES = 2;

    /** Enough for 200 MiB in any pieces. With a gibibyte of rows, the record is then within what a journal's reader takes. */
    private static final int MAX_JOURNALED_WORDS = 33 << 20;

    private static final int KEPT_PLAIN_OBJECTS = 1024;

    /** What the client keeps for one object. */
    private static final class Space {
        final Catalog.Entry entry;
        final ValueLayout layout;
        final ValueSpace units;

        final @Nullable Member anyMember;

        @Nullable
        ValueWriter writer;

        @Nullable
        Units viewed;

        /** The epoch in which it was last written. */
        long epoch;

        boolean isChanged;

        Space(StoreContents store, Catalog.Entry entry) {
            this.entry = entry;
            layout = ((ValueOwner) store.kindOf(entry)).valueLayout(entry.definition());
            units = layout.space(store, entry);
            anyMember = layout.anyMember();
        }
    }

    /** The units that the commit takes, as the end of its journal record. */
    private final class NewUnits implements RecordAppendix {
        @Override
        public int words() {
            long words = 0;
            for (int i = 0; i < writers.size(); i++) {
                words += writers.get(i).journalWords();
            }
            if (words > MAX_JOURNALED_WORDS) {
                throw new TooLargeException(
                        "may write at most 200 MiB of long values, since the store has a journal. Split it.");
            }
            return (int) words;
        }

        @Override
        public void writeTo(long offset) {
            long at = offset;
            for (int i = 0; i < writers.size(); i++) {
                at = writers.get(i).journalTo(at);
            }
        }
    }

    /** The rests of one open row. */
    private final class OwnerRests implements Rests {
        OpenRow owner = OpenRow.NONE;

        @Override
        public boolean read(long reference, int length, int from, byte[] target, int offset, int count) {
            LongValues.this.read(owner, reference, length, from, target, offset, count);
            return true;
        }
    }

    public final LongKeys keys;
    public final WarmUp warmUp;

    /** Whether the attempt needs {@link #beforeCommit}. */
    public boolean isInUse;

    final OpenRows rows;

    private final OpenStore store;
    private final StoreContents contents;
    private final Attempt attempt;
    private final UnaryOperator<RuntimeException> translation;
    private final Int2ObjectHashMap<Space> spaces = new Int2ObjectHashMap<>();
    private final List<ValueWriter> writers = new ArrayList<>();
    private final List<Space> changed = new ArrayList<>();
    private final LongConsumer preserveBlock;
    private final RecordAppendix newUnits = new NewUnits();

    private final OwnerRests ownerRests = new OwnerRests();

    /** Objects whose rows have no bundles. */
    private final IntHashSet plainObjects = new IntHashSet();

    /** Whether the attempt has writers or keys to tell of its end. */
    private boolean isActive;

    private boolean hasMetBundles;

    /** The generation of the attempt that used it last. */
    private long usedIn;

    private @Nullable RowReader sideReader;
    private @Nullable Space lastSpace;

    /** @param translation makes the exceptions that users can name */
    public LongValues(OpenStore store, Attempt attempt, OpenRows rows, UnaryOperator<RuntimeException> translation) {
        this.store = store;
        this.contents = store.contents;
        this.attempt = attempt;
        this.rows = rows;
        this.translation = translation;
        keys = new LongKeys(this, attempt);
        warmUp = new WarmUp(contents.region);
        preserveBlock = block -> attempt.preserver().preserveBlock(block, ValueSpace.BLOCK_WORDS);
    }

    /** Comes before the client's first row of a layout. A commit may write a row with a bundle without a call to this class. */
    public void meet(RowShape shape) {
        if (!shape.members().isEmpty()) {
            hasMetBundles = true;
            isInUse = true;
        }
    }

    /** Reads as {@link #read} does, until the next call. */
    public Rests restsOf(OpenRow owner) {
        ownerRests.owner = owner;
        return ownerRests;
    }

    /** Copies bytes of the rest of a value, which has {@code length}. The attempt restarts if the owner has changed. */
    public void read(OpenRow owner, long reference, int length, int from, byte[] target, int offset, int count) {
        try {
            Space space = spaceOf(owner);
            Units source = rows.view == null ? space.units : viewed(space, rows.view);
            boolean whole = source.read(reference, length, from, target, offset, count);
            check(owner, whole);
        } catch (RuntimeException e) {
            rows.restartIfMisread(e);
            throw translation.apply(e);
        }
    }

    /** Stores the rest of a value. The caller puts the reference into the owner, or else releases it. */
    public long write(OpenRow owner, byte[] source, int offset, int length) {
        rows.beginEdit();
        try {
            return store.role.pass()
                    ? writeUnits(owner, source, offset, length)
                    : writeOnPrimary(owner, source, offset, length);
        } catch (RuntimeException e) {
            throw translation.apply(e);
        } catch (Error e) {
            throw cutShort(e);
        }
    }

    /** Has the commit free the rest of a value. If it throws, the attempt cannot commit. */
    public void release(OpenRow owner, long reference, int length) {
        rows.beginEdit();
        try {
            // Had the owner changed, the reference could by now be one that this attempt has written.
            check(owner, true);
            if (!writerOf(owner).release(reference, length)) {
                check(owner, false);
            }
        } catch (RuntimeException e) {
            RuntimeException failure = translation.apply(e);
            rows.interruption = failure;
            throw failure;
        } catch (Error e) {
            throw cutShort(e);
        }
    }

    /** Releases every long value, and a long key, of a stored row whose words start at {@code start}. */
    public void releaseAll(OpenRow owner, long[] row, int start) {
        releaseAll(owner, spaceOf(owner).layout.sites(), row, start);
    }

    /** If it throws, the attempt cannot commit. */
    void releaseAll(OpenRow owner, List<ValueSite> sites, long[] row, int start) {
        try {
            for (int i = 0; i < sites.size(); i++) {
                int rest = sites.get(i).restLength(row, start, restsOf(owner));
                if (rest != 0) {
                    release(owner, sites.get(i).reference(row, start, restsOf(owner)), rest);
                }
            }
        } catch (RuntimeException e) {
            rows.interruption = e;
            throw e;
        }
    }

    /**
     * As {@link #write} and then {@link #release} of the old rest. One that this attempt wrote makes room for the new one, and if
     * it throws then, the attempt cannot commit.
     */
    long rewrite(OpenRow owner, long oldReference, int oldLength, byte[] source, int offset, int length) {
        boolean isReleased = false;
        try {
            check(owner, true);
            isReleased = writerOf(owner).takeBack(oldReference, oldLength);
            long reference = write(owner, source, offset, length);
            if (!isReleased) {
                release(owner, oldReference, oldLength);
            }
            return reference;
        } catch (RuntimeException e) {
            RuntimeException failure = translation.apply(e);
            if (isReleased) {
                rows.interruption = failure;
            }
            throw failure;
        }
    }

    /** For a row whose words make no sense. */
    RuntimeException broken(OpenRow owner) {
        check(owner, true);
        return translation.apply(brokenLink(owner));
    }

    /** Comes when a second copy is made of a row's words: the values that those lead to stay readable in this attempt. */
    public void keepWritten() {
        for (int i = 0; i < writers.size(); i++) {
            writers.get(i).keepWritten();
        }
    }

    /** After everything else that writes rows. */
    public void beforeCommit() {
        if (rows.set.writtenCount() == 0 || rows.conflicted || rows.interruption != null) {
            return;
        }
        if (hasMetBundles && attempt.isJournaled()) {
            journalBundles();
        }
        if (!isActive) {
            return;
        }
        use();
        keys.journalWritten();
        int items = rows.set.size();
        for (int i = 0; i < writers.size(); i++) {
            items += writers.get(i).pieces();
        }
        if (attempt.isJournaled()) {
            attempt.append(newUnits);
        }
        for (int i = 0; i < writers.size(); i++) {
            writers.get(i).changeMaps(items > FEW_ITEMS || attempt.failures() >= FEW_FAILURES);
        }
    }

    public void endAttempt() {
        if (!isActive) {
            return;
        }
        forgetUnless(rows.set.generation - 1);
        // No lease may end while a commit that an error cut short could still take its units.
        attempt.settle();
        for (int i = 0; i < writers.size(); i++) {
            writers.get(i).endAttempt(warmUp);
            changed.get(i).isChanged = false;
        }
        forgetAttempt();
    }

    /** Has the attempt end with {@link #beforeCommit} and {@link #endAttempt}. */
    void use() {
        rows.beginEdit();
        forgetUnless(rows.set.generation);
        usedIn = rows.set.generation;
        isActive = true;
        isInUse = true;
    }

    /**
     * An error, such as a stack overflow, may have cut the end of an earlier attempt short. Its pieces must not reach this one's
     * commit. Its leases stay, since their object may be gone by now, and last until the client closes.
     */
    private void forgetUnless(long generation) {
        if (isActive && usedIn != generation) {
            attempt.settle();
            for (int i = 0; i < changed.size(); i++) {
                changed.get(i).writer = null;
                changed.get(i).isChanged = false;
            }
            forgetAttempt();
        }
    }

    private void forgetAttempt() {
        writers.clear();
        changed.clear();
        keys.endAttempt();
        isActive = false;
        isInUse = hasMetBundles;
    }

    /** A feed shows every short value, so each row that the commit writes has all of its bundle in the record. */
    private void journalBundles() {
        for (int entry = 0; entry < rows.set.size(); entry++) {
            OpenRow row = rows.set.entry(entry);
            Cell cell = rows.set.isWritten(entry) ? bundleOf(row) : null;
            int rest = cell == null ? 0 : cell.restLength(rows.values(), rows.start(entry));
            if (cell != null && rest != 0) {
                long reference = rows.values()[cell.referenceWord(rows.start(entry))];
                if (!writerOf(row).hasWritten(reference)) {
                    journalAgain(row, reference, rest);
                }
            }
        }
    }

    private @Nullable Cell bundleOf(OpenRow row) {
        int id = RowAddress.objectId(row.address());
        if (plainObjects.contains(id)) {
            return null;
        }
        if (spaces.containsKey(id) || contents.kindOf(contents.catalog.entry(id)) instanceof ValueOwner) {
            Space space = spaceOf(row);
            if (space.anyMember != null) {
                return RowAddress.array(row.address()) == space.layout.rowArray() ? space.anyMember.cell : null;
            }
        }
        if (plainObjects.size() == KEPT_PLAIN_OBJECTS) {
            plainObjects.clear();
        }
        plainObjects.add(id);
        return null;
    }

    void journalAgain(OpenRow owner, long reference, int length) {
        check(owner, writerOf(owner).journalAgain(attempt, reference, length));
    }

    /** No epoch can stop a write to free units, so a store that is deposed during one must know, and be rebuilt. */
    private long writeOnPrimary(OpenRow owner, byte[] source, int offset, int length) {
        store.role.beginChange();
        try {
            return writeUnits(owner, source, offset, length);
        } finally {
            store.role.words.finishChange();
        }
    }

    private long writeUnits(OpenRow owner, byte[] source, int offset, int length) {
        ValueWriter writer = writerOf(owner);
        if (contents.slots.epoch() != spaceOf(owner).epoch) {
            // The store may have been a replica meanwhile, whose applier heeds no lease.
            rows.restart();
        }
        return writer.write(source, offset, length);
    }

    /** Decides whether what was just read of the owner's values counts. */
    private void check(OpenRow owner, boolean madeSense) {
        if (rows.view == null && !(attempt.isCurrent(owner) && attempt.hazard.holds(owner.address()))) {
            rows.restart();
        }
        if (!madeSense) {
            throw brokenLink(owner);
        }
    }

    private DamagedRegionException brokenLink(OpenRow owner) {
        Catalog.Entry entry = spaceOf(owner).entry;
        return new DamagedRegionException(
                "a broken link to a long value of " + entry.definition().name() + ",", entry.offset());
    }

    private Units viewed(Space space, ViewRows view) {
        if (!rows.isRunning()) {
            throw new IllegalStateException(
                    "This row was kept past the end of its view, and a long value is read only on demand."
                            + " Copy it out inside the view's function.");
        }
        if (space.viewed == null) {
            space.viewed = new ViewedValues(space.units, view.view);
        }
        return space.viewed;
    }

    private Error cutShort(Error e) {
        if (!rows.conflicted) {
            rows.interruption = e;
        }
        return e;
    }

    private Space spaceOf(OpenRow owner) {
        int id = RowAddress.objectId(owner.address());
        Space space = lastSpace;
        if (space == null || space.entry.id() != id) {
            space = spaces.get(id);
            space = space != null ? space : addSpace(id);
            lastSpace = space;
        }
        return space;
    }

    private Space addSpace(int id) {
        spaces.values()
                .removeIf(known -> rows.view == null && !known.isChanged && contents.catalog.isDropped(known.entry));
        Space space = new Space(contents, contents.catalog.entry(id));
        spaces.put(id, space);
        return space;
    }

    private ValueWriter writerOf(OpenRow owner) {
        use();
        Space space = spaceOf(owner);
        ValueWriter writer = space.writer != null ? space.writer : addWriter(space);
        if (!space.isChanged) {
            long epoch = contents.slots.epoch();
            if (epoch != space.epoch) {
                writer.forgetRoom();
                space.epoch = epoch;
            }
            changed.add(space);
            writers.add(writer);
            space.isChanged = true;
        }
        return writer;
    }

    private void preserveFreedBlocks() {
        for (int i = 0; i < writers.size(); i++) {
            writers.get(i).forEachFreedBlock(preserveBlock);
        }
    }

    private ValueWriter addWriter(Space space) {
        if (sideReader == null) {
            attempt.preserver().saveBlocksWith(this::preserveFreedBlocks);
            sideReader = new RowReader(contents.slots);
        }
        SlotTenant tenant = new SlotTenant(store.connections.clientTable(), contents.slots, attempt.slot());
        space.writer = new ValueWriter(space.units, tenant, rows, sideReader);
        return space.writer;
    }
}
