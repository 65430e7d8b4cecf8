package io.manyword;

/**
 * Two arrays of 64-bit words, of which one from each can be compared and set in one atomic step. That is cheaper than a
 * {@link DcasArray}, and it is otherwise the same. With 64 client slots a left word takes 176 bytes, a right word 32, and
 * the array 49 KiB more.
 */
public final class BdcasArray {

    private final Words words;
    private final long leftLength;
    private final long rightLength;

    BdcasArray(Words words, long leftLength, long rightLength) {
        this.words = words;
        this.leftLength = leftLength;
        this.rightLength = rightLength;
    }

    /** The array's name in its store. */
    public String name() {
        return words.name();
    }

    /** The number of words on the left side. */
    public long leftLength() {
        return leftLength;
    }

    /** The number of words on the right side. */
    public long rightLength() {
        return rightLength;
    }

    /**
     * Reads a word of the left side.
     *
     * @throws IndexOutOfBoundsException unless the index is from 0 to below {@link #leftLength}
     */
    public long getLeft(Client client, long index) {
        return words.get(client, onLeft(index));
    }

    /**
     * Reads a word of the right side.
     *
     * @throws IndexOutOfBoundsException unless the index is from 0 to below {@link #rightLength}
     */
    public long getRight(Client client, long index) {
        return words.get(client, onRight(index));
    }

    /** Sets a left and a right word if both have their expected values. It never fails spuriously. */
    public boolean compareAndSet(
            Client client,
            long left,
            long leftExpected,
            long leftValue,
            long right,
            long rightExpected,
            long rightValue) {
        return words.compareAndSet(
                client, onLeft(left), leftExpected, leftValue, onRight(right), rightExpected, rightValue);
    }

    @Override
    public String toString() {
        return words.toString();
    }

    private long onLeft(long index) {
        return words.checkIndex(index, leftLength, "left ");
    }

    private long onRight(long index) {
        return leftLength + words.checkIndex(index, rightLength, "right ");
    }
}
