package io.manyword.map;

import io.manyword.engine.keyed.Shortcut;
import io.manyword.engine.values.ValueSpace;
import io.manyword.layout.Cell;
import io.manyword.layout.FieldType;
import io.manyword.memory.Region;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The {@link Cell} of a layout's only field without a capacity, read and written in the file. Each method takes the place of its entry's home. */
final class HomeCell {

    /** How many bytes of the value share the first word with its length. */
    private static final int LEAD_BYTES = Long.BYTES - FieldType.LENGTH_BYTES;

    private static final VarHandle INT_OF_BYTES =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    final int prefixBytes;

    private final int inlineBytes;
    private final int lastWord;
    private final Region region;
    private final ValueSpace space;
    private final long distance;

    HomeCell(Region region, ValueSpace space, Cell withinEntry) {
        this.region = region;
        this.space = space;
        prefixBytes = withinEntry.prefixBytes();
        inlineBytes = withinEntry.inlineBytes();
        lastWord = withinEntry.words() - 1;
        distance = (long) withinEntry.word() * Long.BYTES;
    }

    int restLengthFor(int length) {
        return length > inlineBytes ? length - prefixBytes : 0;
    }

    int length(long home) {
        return (int) region.getPlainAt(home + distance);
    }

    /** Only of use if the value has a rest. */
    long reference(long home) {
        return region.getPlainAt(home + distance + (long) lastWord * Long.BYTES);
    }

    /** The reference that the shortcut expects, or zero. It is right only for a value that is one piece, and not long. */
    long guessReference(Shortcut shortcut) {
        int rest = restLengthFor(shortcut.length());
        return rest == 0 ? 0 : ValueSpace.referenceTo(shortcut.firstUnit(), rest);
    }

    /** Returns where a guessed rest lies, or zero. */
    long locate(long guess) {
        return guess == 0 ? 0 : space.placeOfGuess(guess);
    }

    /** The same, and begins to load it. */
    long fetch(long guess) {
        return guess == 0 ? 0 : space.fetchGuess(guess);
    }

    /**
     * Copies a value of that length. False if its reference is nonsense.
     *
     * @param restPlace zero if it is not known
     */
    boolean copy(long home, int length, long reference, long restPlace, byte[] target, int offset) {
        int rest = restLengthFor(length);
        region.readBytesAt(home + distance + FieldType.LENGTH_BYTES, target, offset, length - rest);
        try {
            return rest == 0 || space.readAll(reference, restPlace, rest, target, offset + prefixBytes);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    /**
     * As {@link #copy}, for a guess whose rest has been located. False, with nothing copied, unless the cell bears it out.
     *
     * @param isRun whether the rest lies in one block
     */
    boolean copyGuess(long home, int length, long guess, long restPlace, boolean isRun, byte[] target, int offset) {
        Region memory = region;
        long first = home + distance;
        if (length(home) != length || (guess != 0 && reference(home) != guess)) {
            return false;
        }
        if (guess == 0) {
            memory.readBytesAt(first + FieldType.LENGTH_BYTES, target, offset, length);
            return true;
        }
        if (isRun) {
            memory.readBytesAt(restPlace, target, offset + prefixBytes, length - prefixBytes);
        } else {
            space.readAll(guess, restPlace, length - prefixBytes, target, offset + prefixBytes);
        }
        memory.readBytesAt(first + FieldType.LENGTH_BYTES, target, offset, prefixBytes);
        return true;
    }

    /** As {@link Cell#fill}, in a row that the caller has marked. */
    void fill(long home, byte[] source, int offset, int length, long reference) {
        Region memory = region;
        long first = home + distance;
        int inCell = length - restLengthFor(length);
        for (int word = (FieldType.LENGTH_BYTES + inCell) / Long.BYTES; word < lastWord; word++) {
            memory.setPlainAt(first + (long) word * Long.BYTES, 0);
        }
        memory.setPlainAt(first + (long) lastWord * Long.BYTES, reference);
        memory.setPlainAt(first, length | ((long) leadOf(source, offset, length) << Integer.SIZE));
        if (inCell > LEAD_BYTES) {
            memory.writeBytesAt(first + Long.BYTES, source, offset + LEAD_BYTES, inCell - LEAD_BYTES);
        }
    }

    private static int leadOf(byte[] source, int offset, int length) {
        if (length >= LEAD_BYTES) {
            return (int) INT_OF_BYTES.get(source, offset);
        }
        int lead = 0;
        for (int i = length - 1; i >= 0; i--) {
            lead = (lead << Byte.SIZE) | Byte.toUnsignedInt(source[offset + i]);
        }
        return lead;
    }
}
