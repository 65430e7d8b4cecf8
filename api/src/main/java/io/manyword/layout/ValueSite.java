package io.manyword.layout;

import io.manyword.engine.values.Rests;
import java.util.stream.IntStream;

/**
 * Where a row keeps text or bytes without a capacity: in a cell of their own, or as a member of a cell that several share. The
 * methods take the start of the row as a word of an array.
 */
public sealed interface ValueSite permits Cell, Member {
    /** The longest value: 64 MiB. */
    int MAX_BYTES = 64 << 20;

    /** From {@link #wholeAt}. */
    int OUTSIDE = -1;

    boolean isText();

    /** Negative if the way to it is nonsense. */
    int length(long[] row, int start, Rests rests);

    /** The byte of the array at which the value starts, if all of it lies in the row. Otherwise {@link #OUTSIDE}. */
    int wholeAt(long[] row, int start);

    /** How many of its bytes lie in a rest of its own: none if the value is short. It may be negative as {@link #length} is. */
    int restLength(long[] row, int start, Rests rests);

    /** Only if it has a rest. Zero, which leads nowhere, if the way to it is nonsense. */
    long reference(long[] row, int start, Rests rests);

    /** Copies bytes of the value, which must have them. False if the way to them is nonsense. */
    boolean read(long[] row, int start, int from, byte[] target, int offset, int count, Rests rests);

    /** The words of the row, one of which changes whenever the value does. */
    IntStream sourceWords();

    /** The same site, in a row that has so many more words in front. */
    ValueSite movedBy(int distance);
}
