package io.manyword.values;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.values.Units;
import io.manyword.layout.Cell;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.RowShape;
import io.manyword.storage.errors.StorageException;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The cells of one row object. A row that will be committed has the rests of its long values in the store. Any other has them
 * on the heap, except that a transaction's copy of a stored row goes on reading from the store until it is set.
 *
 * <p>A positive reference leads into the store. A negative one is the complement of where the rest starts in the cell's array.
 */
public final class RowValues {
    /** The reference of a value that a feed cannot show, since its commit left it alone. */
    private static final long UNKNOWN = Long.MIN_VALUE;

    private static final ThreadLocal<Scratch> IN_TRANSIT = ThreadLocal.withInitial(Scratch::new);

    private final Copies copies;
    private final @Nullable LongValues store;
    private int start;
    private OpenRow owner = OpenRow.NONE;
    private boolean isStored;

    /** By cell. A copy fills the spares, so that one which fails leaves the row as it was. */
    private byte[][] held = new byte[0][];

    private byte[][] spares = new byte[0][];
    private long[] references = new long[0];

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

    /** Copies bytes of a value, which must have them. */
    public void read(Cell cell, int from, byte[] target, int offset, int count) {
        long[] words = copies.values;
        int rest = cell.restLength(words, start);
        int inCell = rest == 0 ? count : Math.max(0, Math.min(count, cell.prefixBytes() - from));
        if (rest != 0) {
            readRest(cell, Math.max(0, from - cell.prefixBytes()), target, offset + inCell, count - inCell);
        }
        PackedBytes.copyOut(words, cell.firstByte(start) + (inCell == 0 ? 0 : from), target, offset, inCell);
    }

    /** The caller has noted the change. If it throws, the value is as it was. */
    public void set(Cell cell, byte[] source, int offset, int length) {
        OpenRows edited = length > cell.inlineBytes() || restLength(cell) != 0 ? beginEdit() : null;
        try {
            replace(cell, source, offset, length);
        } catch (Error e) {
            // The cell and the room may not fit together now. There is no call here, since that could overflow the
            // stack again.
            if (edited != null && !edited.conflicted) {
                edited.interruption = e;
            }
            throw e;
        }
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
        boolean isLong = length > cell.inlineBytes();
        int inCell = isLong ? cell.prefixBytes() : length;
        long reference = isLong ? keep(cell, source, offset + inCell, length - inCell) : 0;
        release(cell);
        long[] words = copies.values;
        Arrays.fill(words, start + cell.word(), cell.referenceWord(start), 0);
        words[start + cell.word()] = length;
        words[cell.referenceWord(start)] = reference;
        PackedBytes.copyIn(source, offset, words, cell.firstByte(start), inCell);
    }

    /** Takes all the words and values of another row. The caller has noted the change. If it throws, the row is as it was. */
    public void copyFrom(RowValues source, RowShape shape) {
        OpenRows edited = beginEdit();
        try {
            replaceAll(source, shape);
        } catch (Error e) {
            if (edited != null && !edited.conflicted) {
                edited.interruption = e;
            }
            throw e;
        }
    }

    private void replaceAll(RowValues source, RowShape shape) {
        List<Cell> cells = shape.cells();
        makeRoom(cells.size());
        int copied = 0;
        try {
            for (; copied < cells.size(); copied++) {
                references[copied] = copyRest(source, cells.get(copied));
            }
        } catch (RuntimeException e) {
            while (isStored && --copied >= 0) {
                release(references[copied], source.restLength(cells.get(copied)));
            }
            throw e;
        }
        for (int i = 0; i < cells.size(); i++) {
            release(cells.get(i));
        }
        System.arraycopy(source.copies.values, source.start, copies.values, start, shape.words());
        for (int i = 0; i < cells.size(); i++) {
            if (references[i] != 0) {
                copies.values[cells.get(i).referenceWord(start)] = references[i];
            }
        }
        if (!isStored) {
            byte[][] former = held;
            held = spares;
            spares = former;
        }
    }

    /**
     * For a row outside transactions that has just been given a stored row's words: copies the rests that those lead to. A rest
     * that the source lacks is not {@link #isKnown known}, and then it returns false.
     */
    public boolean fetch(RowShape shape, Units source) {
        List<Cell> cells = shape.cells();
        makeRoom(cells.size());
        boolean whole = true;
        for (int i = 0; i < cells.size(); i++) {
            int length = restLength(cells.get(i));
            int word = cells.get(i).referenceWord(start);
            if (length != 0) {
                boolean found = length <= Cell.MAX_BYTES && source.mayHave(copies.values[word], length);
                if (found) {
                    held[i] = Scratch.fitted(held[i], length);
                    found = source.read(copies.values[word], length, 0, held[i], 0, length);
                }
                copies.values[word] = found ? ~0L : UNKNOWN;
                whole &= found;
            }
        }
        return whole;
    }

    /** False for a long value of a feed's row that the commit left alone. */
    public boolean isKnown(Cell cell) {
        return restLength(cell) == 0 || copies.values[cell.referenceWord(start)] != UNKNOWN;
    }

    int restLength(Cell cell) {
        return cell.restLength(copies.values, start);
    }

    /** Makes a long value's rest the bytes of that array from {@code offset} on, without a copy. */
    void lend(Cell cell, byte[] array, int offset) {
        makeRoom(cell.number() + 1);
        held[cell.number()] = array;
        copies.values[cell.referenceWord(start)] = ~offset;
    }

    void dropArrays() {
        Arrays.fill(held, Scratch.NONE);
    }

    void readRest(Cell cell, int from, byte[] target, int offset, int count) {
        long reference = copies.values[cell.referenceWord(start)];
        if (reference == UNKNOWN) {
            throw new IllegalStateException(
                    "The change does not have this long value, because its commit left it alone."
                            + " Ask Change.has first, and keep the value from the change that set it.");
        }
        if (isHeld(cell, reference)) {
            System.arraycopy(held[cell.number()], (int) ~reference + from, target, offset, count);
        } else if (count > 0) {
            Objects.requireNonNull(store).read(owner, reference, restLength(cell), from, target, offset, count);
        }
    }

    /** A stored row's reference is negative only through damage, which the store reports. */
    private boolean isHeld(Cell cell, long reference) {
        return reference < 0 && reference != UNKNOWN && !isStored && cell.number() < held.length;
    }

    private long keep(Cell cell, byte[] source, int offset, int length) {
        if (isStored) {
            return Objects.requireNonNull(store).write(owner, source, offset, length);
        }
        makeRoom(cell.number() + 1);
        held[cell.number()] = Scratch.fitted(held[cell.number()], length);
        System.arraycopy(source, offset, held[cell.number()], 0, length);
        return ~0L;
    }

    /** Returns the reference that the cell will have, or zero for a short value. */
    private long copyRest(RowValues source, Cell cell) {
        int length = source.restLength(cell);
        if (length > Cell.MAX_BYTES) {
            throw StorageException.invalid(
                    "The store is damaged: a long value claims " + length + " bytes. Restore it from a copy.");
        }
        if (!isStored) {
            spares[cell.number()] = Scratch.fitted(spares[cell.number()], length);
        }
        if (length == 0) {
            return 0;
        }
        long reference = source.copies.values[cell.referenceWord(source.start)];
        if (isStored && source.isHeld(cell, reference)) {
            return keep(cell, source.held[cell.number()], (int) ~reference, length);
        }
        byte[] bytes = isStored ? IN_TRANSIT.get().of(length) : spares[cell.number()];
        source.readRest(cell, 0, bytes, 0, length);
        return isStored ? keep(cell, bytes, 0, length) : ~0L;
    }

    private void release(Cell cell) {
        if (isStored) {
            release(copies.values[cell.referenceWord(start)], restLength(cell));
        }
    }

    private void release(long reference, int length) {
        if (length != 0) {
            Objects.requireNonNull(store).release(owner, reference, length);
        }
    }

    private void makeRoom(int cells) {
        int known = references.length;
        if (known < cells) {
            held = Arrays.copyOf(held, cells);
            spares = Arrays.copyOf(spares, cells);
            Arrays.fill(held, known, cells, Scratch.NONE);
            Arrays.fill(spares, known, cells, Scratch.NONE);
            references = new long[cells];
        }
    }
}
