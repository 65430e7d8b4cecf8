package io.manyword.values;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.values.Rests;
import io.manyword.engine.values.Units;
import io.manyword.layout.BundleHeader;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.clients.ThreadScratch;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The text and bytes without a capacity of one row object. A row that will be committed has their rests in the store. Any other
 * has them on the heap, except that a transaction's copy of a stored row goes on reading from the store until it is set.
 *
 * <p>A positive reference leads into the store, and a negative one to the {@link HeldRests}.
 */
public final class RowValues implements Rests {
    /** The reference of a value that a feed cannot show, since its commit left it alone. */
    private static final long UNKNOWN = Long.MIN_VALUE;

    private static final ThreadScratch<Scratch> IN_TRANSIT = new ThreadScratch<>(Scratch::new);
    private static final ThreadScratch<Scratch> BUNDLE = new ThreadScratch<>(Scratch::new);

    final HeldRests held = new HeldRests();

    private final Copies copies;
    private final @Nullable LongValues store;
    private int start;
    private OpenRow owner = OpenRow.NONE;
    private boolean isStored;

    /** @param store null for a row that belongs to no transaction */
    public RowValues(Copies copies, @Nullable LongValues store) {
        this.copies = copies;
        this.store = store;
    }

    /**
     * Says which row the next calls are about.
     *
     * @param open the stored row that it is, or is a copy of
     */
    public RowValues aim(int firstWord, OpenRow open, boolean willBeCommitted) {
        start = firstWord;
        owner = open;
        isStored = willBeCommitted;
        return this;
    }

    /** Of a member's value. */
    public int length(Member member) {
        return headerOf(member).length(member.number);
    }

    /** Copies bytes of a value, which must have them. */
    public void read(ValueSite site, int from, byte[] target, int offset, int count) {
        if (!site.read(copies.values, start, from, target, offset, count, this)) {
            throw broken();
        }
    }

    /** It throws where another source would return false. */
    @Override
    public boolean read(long reference, int length, int from, byte[] target, int offset, int count) {
        if (reference == UNKNOWN) {
            throw new IllegalStateException(
                    "The change does not have this long value, because its commit left it alone."
                            + " Ask Change.has first, and keep the value from the change that set it.");
        }
        if (isHeld(reference)) {
            System.arraycopy(held.arrayOf(reference), HeldRests.offsetOf(reference) + from, target, offset, count);
        } else if (count > 0) {
            Objects.requireNonNull(store).read(owner, reference, length, from, target, offset, count);
        }
        return true;
    }

    /** The caller has noted the change. If it throws, the value is as it was, or else the attempt cannot commit. */
    public void set(ValueSite site, byte[] source, int offset, int length) {
        boolean staysInRow = site instanceof Cell cell && length <= cell.inlineBytes() && restLength(cell) == 0;
        OpenRows edited = staysInRow ? null : beginEdit();
        try {
            if (site instanceof Cell cell) {
                replace(cell, source, offset, length);
            } else {
                replace((Member) site, source, offset, length);
            }
        } catch (Error e) {
            // The cell and the room may not fit together now. There is no call here, since that could overflow the
            // stack again.
            if (edited != null && !edited.conflicted) {
                edited.interruption = e;
            }
            throw e;
        }
    }

    /** Takes all the words and values of another row. The caller has noted the change. If it throws, the row is as it was. */
    public void copyFrom(RowValues source, RowShape shape) {
        OpenRows edited = beginEdit();
        try {
            if (shape.members().isEmpty()) {
                Cell cell = shape.cell();
                int length = source.restLength(cell);
                long reference = copyRest(source, source.reference(cell), length, HeldRests.OF_CELL);
                takeWords(source, shape);
                if (length != 0) {
                    copies.values[cell.referenceWord(start)] = reference;
                }
            } else {
                copyBundle(source, shape);
            }
        } catch (Error e) {
            if (edited != null && !edited.conflicted) {
                edited.interruption = e;
            }
            throw e;
        }
    }

    /**
     * For a row outside transactions that has just been given a stored row's words: copies the rests that those lead to. A rest
     * that the source lacks is not {@link #isKnown known}, and then it returns false.
     */
    public boolean fetch(RowShape shape, Units source) {
        Cell cell = shape.cell();
        long[] words = copies.values;
        boolean whole = true;
        if (restLength(cell) != 0) {
            words[cell.referenceWord(start)] = fetch(cell, HeldRests.OF_CELL, source);
            whole = reference(cell) != UNKNOWN;
        }
        List<Member> members = shape.members();
        if (members.isEmpty() || !whole) {
            return whole;
        }
        if (BundleHeader.of(members.get(0), words, start, this) == null) {
            return false;
        }
        byte[] rest = restLength(cell) == 0 ? Scratch.NONE : held.arrayOf(reference(cell));
        for (int i = 0; i < members.size(); i++) {
            Member member = members.get(i);
            if (restLength(member) != 0) {
                long reference = fetch(member, HeldRests.ofMember(i), source);
                member.setReference(words, start, this, rest, 0, reference);
                whole &= reference != UNKNOWN;
            }
        }
        return whole;
    }

    /** False for a long value of a feed's row that the commit left alone. */
    public boolean isKnown(ValueSite site) {
        if (site instanceof Member member && !isKnown(member.cell)) {
            return member.wholeAt(copies.values, start) != ValueSite.OUTSIDE;
        }
        return restLength(site) == 0 || reference(site) != UNKNOWN;
    }

    int restLength(ValueSite site) {
        int length = site.restLength(copies.values, start, this);
        if (length < 0) {
            throw broken();
        }
        return length;
    }

    /** Only of use if it has a rest. */
    long reference(ValueSite site) {
        return site.reference(copies.values, start, this);
    }

    /** The rows that an error must be stored in, if the row will be committed. */
    private @Nullable OpenRows beginEdit() {
        if (!isStored || store == null) {
            return null;
        }
        store.rows.beginEdit();
        return store.rows;
    }

    private void replace(Cell cell, byte[] source, int offset, int length) {
        int rest = cell.restLengthFor(length);
        long reference = rest == 0 ? 0 : keep(HeldRests.OF_CELL, source, offset + length - rest, rest);
        release(reference(cell), restLength(cell));
        cell.fill(copies.values, start, source, offset, length, reference);
    }

    private void replace(Member member, byte[] source, int offset, int length) {
        BundleHeader header = headerOf(member);
        int size = Member.partBytes(length);
        int oldLength = header.length(member.number);
        int oldSize = Member.partBytes(oldLength);
        // The parts start after room for any header.
        int first = BundleHeader.mostBytes(member.count);
        byte[] bundle = BUNDLE.get().of(first + header.bytesOfParts() + size);
        read(member.cell, header.bytes(), bundle, first, header.bytesOfParts());
        int oldAt = first + header.bytesBefore(member.number, oldLength);
        boolean isShort = Member.isShort(length);
        if (isShort
                && length == oldLength
                && Arrays.equals(bundle, oldAt, oldAt + size, source, offset, offset + size)) {
            return;
        }
        int oldRest = Member.isShort(oldLength) ? 0 : oldLength;
        long oldReference = oldRest == 0 ? 0 : Member.referenceIn(bundle, oldAt);
        long reference = isShort ? 0 : keep(HeldRests.ofMember(member.number), source, offset, length);
        int end = first + header.bytesOfParts() - oldSize;
        int at = first + header.bytesBefore(member.number, length);
        System.arraycopy(bundle, oldAt + oldSize, bundle, oldAt, end - oldAt);
        System.arraycopy(bundle, at, bundle, at + size, end - at);
        if (isShort) {
            System.arraycopy(source, offset, bundle, at, size);
        } else {
            Member.putReference(bundle, at, reference);
        }
        header.change(member.number, length, bundle, first);
        try {
            replaceBundle(member.cell, bundle, first - header.bytes(), header.bytes() + header.bytesOfParts());
        } catch (RuntimeException e) {
            release(reference, isShort ? 0 : length);
            throw e;
        }

        release(oldReference, oldRest);
    }

    /** A row that is filled field by field has a new bundle for each, which should leave no holes behind. */
    private void replaceBundle(Cell cell, byte[] bundle, int offset, int length) {
        int rest = cell.restLengthFor(length);
        if (isStored && rest != 0 && restLength(cell) != 0) {
            long reference = Objects.requireNonNull(store)
                    .rewrite(owner, reference(cell), restLength(cell), bundle, offset + length - rest, rest);
            cell.fill(copies.values, start, bundle, offset, length, reference);
        } else {
            replace(cell, bundle, offset, length);
        }
    }

    private BundleHeader headerOf(Member any) {
        BundleHeader header = BundleHeader.of(any, copies.values, start, this);
        if (header == null) {
            throw broken();
        }
        return header;
    }

    private void copyBundle(RowValues source, RowShape shape) {
        List<Member> members = shape.members();
        Cell cell = shape.cell();
        BundleHeader header = source.headerOf(members.get(0));
        int length = header.bytes() + header.bytesOfParts();
        byte[] bundle = BUNDLE.get().of(length);
        source.read(cell, 0, bundle, 0, length);
        int rest = cell.restLengthFor(length);
        long reference = 0;
        int copied = 0;
        try {
            for (; copied < members.size(); copied++) {
                int own = Member.isShort(header.length(copied)) ? 0 : header.length(copied);
                int at = own == 0 ? 0 : header.positionOf(copied);
                long copy = copyRest(
                        source, own == 0 ? 0 : Member.referenceIn(bundle, at), own, HeldRests.ofMember(copied));
                if (own != 0) {
                    Member.putReference(bundle, at, copy);
                }
            }
            if (rest != 0 && isStored) {
                reference = keep(HeldRests.OF_CELL, bundle, length - rest, rest);
            } else if (rest != 0) {
                System.arraycopy(bundle, length - rest, held.draft(HeldRests.OF_CELL, rest), 0, rest);
                reference = HeldRests.referenceTo(HeldRests.OF_CELL, 0);
            }
        } catch (RuntimeException e) {
            while (--copied >= 0) {
                if (!Member.isShort(header.length(copied))) {
                    release(Member.referenceIn(bundle, header.positionOf(copied)), header.length(copied));
                }
            }
            throw e;
        }
        takeWords(source, shape);
        cell.fill(copies.values, start, bundle, 0, length, reference);
    }

    /** Gives up its own rests for those that have been copied. The caller puts in the references to them. */
    private void takeWords(RowValues source, RowShape shape) {
        if (isStored) {
            Objects.requireNonNull(store).releaseAll(owner, shape.sites(), copies.values, start);
        } else {
            held.adoptDrafts();
        }
        System.arraycopy(source.copies.values, source.start, copies.values, start, shape.words());
    }

    /** Returns the reference that this row will have to its copy of one of the source's rests, which may be empty. */
    private long copyRest(RowValues source, long reference, int length, int array) {
        if (length > ValueSite.MAX_BYTES) {
            throw source.broken();
        }
        if (!isStored) {
            // An empty draft too lets go of an outsize array.
            byte[] draft = held.draft(array, length);
            if (length != 0) {
                source.read(reference, length, 0, draft, 0, length);
            }
            return HeldRests.referenceTo(array, 0);
        }
        if (length == 0) {
            return 0;
        }
        if (source.isHeld(reference)) {
            return keep(array, source.held.arrayOf(reference), HeldRests.offsetOf(reference), length);
        }
        byte[] bytes = IN_TRANSIT.get().of(length);
        source.read(reference, length, 0, bytes, 0, length);
        return keep(array, bytes, 0, length);
    }

    private long fetch(ValueSite site, int array, Units source) {
        long reference = reference(site);
        int length = restLength(site);
        boolean found = length <= ValueSite.MAX_BYTES
                && source.mayHave(reference, length)
                && source.read(reference, length, 0, held.fitted(array, length), 0, length);
        return found ? HeldRests.referenceTo(array, 0) : UNKNOWN;
    }

    /** A stored row's reference is negative only through damage, which the store reports. */
    private boolean isHeld(long reference) {
        return !isStored && held.has(reference);
    }

    private long keep(int array, byte[] source, int offset, int length) {
        if (isStored) {
            return Objects.requireNonNull(store).write(owner, source, offset, length);
        }
        System.arraycopy(source, offset, held.fitted(array, length), 0, length);
        return HeldRests.referenceTo(array, 0);
    }

    private void release(long reference, int length) {
        if (isStored && length != 0) {
            Objects.requireNonNull(store).release(owner, reference, length);
        }
    }

    private RuntimeException broken() {
        return store != null
                ? store.broken(owner)
                : new IllegalStateException("The lengths of this row's values do not fit together."
                        + " Verify the store that it came from.");
    }
}
