package io.manyword;

/**
 * 64-bit words, of which any two can be compared and set in one atomic step. Any thread may use it, with a client of
 * the same {@link Store}. Every bit is the user's, values may recur, and a new value may equal the old.
 *
 * <p>A compare-and-set is lock-free, and only operations on nearby words delay it. A read is wait-free, except through
 * a read-only store or in a store that is fit for a journal, where it is lock-free. With 64 client slots a word takes
 * 200 bytes, and the array 57 KiB more. The words take no part in transactions.
 */
public final class DcasArray {

    private final Words words;
    private final long length;

    DcasArray(Words words, long length) {
        this.words = words;
        this.length = length;
    }

    /** The array's name in its store. */
    public String name() {
        return words.name();
    }

    /** The number of words. */
    public long length() {
        return length;
    }

    /**
     * Reads one word.
     *
     * @throws IndexOutOfBoundsException unless the index is from 0 to below {@link #length}
     */
    public long get(Client client, long index) {
        return words.get(client, checked(index));
    }

    /** Sets one word if it has the expected value. It never fails spuriously. */
    public boolean compareAndSet(Client client, long index, long expected, long value) {
        return words.compareAndSet(client, checked(index), expected, value, index, expected, value);
    }

    /**
     * Sets two words if both have their expected values. It never fails spuriously.
     *
     * @throws IllegalArgumentException if the indexes are the same
     */
    public boolean compareAndSet(
            Client client,
            long first,
            long firstExpected,
            long firstValue,
            long second,
            long secondExpected,
            long secondValue) {
        if (checked(first) == checked(second)) {
            throw new IllegalArgumentException("Index " + first + " of " + this
                    + " is given twice. Use two different words, or the form for one.");
        }
        return words.compareAndSet(client, first, firstExpected, firstValue, second, secondExpected, secondValue);
    }

    @Override
    public String toString() {
        return words.toString();
    }

    private long checked(long index) {
        return words.checkIndex(index, length, "");
    }
}
