package io.manyword;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The words of one {@link Client#compareAndSet}: any {@code long} fields of any rows of any tables. One thread at a
 * time may use it. Reusing it allocates nothing.
 *
 * <pre>{@code
 * boolean moved = client.compareAndSet(cas.clear()
 *         .add(accounts, 1, balance, 100, 90)
 *         .add(accounts, 2, balance, 5, 15));
 * }</pre>
 */
public final class MultiCas {
    private static final class Word {
        Table table;
        LongField field;
        long index;
        long expected;
        long value;

        Word(Table table, LongField field) {
            this.table = table;
            this.field = field;
        }
    }

    private final List<Word> words = new ArrayList<>();
    private int size;

    /** Creates one with no words. */
    public MultiCas() {}

    /** Forgets the words added so far. */
    public MultiCas clear() {
        size = 0;
        return this;
    }

    /**
     * Adds a word. With {@code value} equal to {@code expected} it is only compared. The store's limits on the rows of
     * a transaction apply.
     *
     * @throws IllegalArgumentException if the word was added already, or the field is of another layout
     * @throws IndexOutOfBoundsException if the table has no such row
     */
    public MultiCas add(Table table, long index, LongField field, long expected, long value) {
        Objects.checkIndex(index, table.size());
        field.checkBelongsTo(table.layout().identity());
        for (int i = 0; i < size; i++) {
            Word other = words.get(i);
            if (other.index == index
                    && other.field.name().equals(field.name())
                    && other.table.identity() == table.identity()) {
                throw new IllegalArgumentException("Field " + field.name() + " of row " + index + " of " + table
                        + " is in this compare-and-set twice. Add each word once.");
            }
        }
        if (size == words.size()) {
            words.add(new Word(table, field));
        }
        Word word = words.get(size++);
        word.table = table;
        word.field = field;
        word.index = index;
        word.expected = expected;
        word.value = value;
        return this;
    }

    static boolean apply(Transaction tx, MultiCas cas) {
        for (int i = 0; i < cas.size; i++) {
            Word word = cas.words.get(i);
            if (tx.row(word.table, word.index).get(word.field) != word.expected) {
                return false;
            }
        }
        for (int i = 0; i < cas.size; i++) {
            Word word = cas.words.get(i);
            if (word.value != word.expected) {
                tx.row(word.table, word.index).set(word.field, word.value);
            }
        }
        return true;
    }
}
