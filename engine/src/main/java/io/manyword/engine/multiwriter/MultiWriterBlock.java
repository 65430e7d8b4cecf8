package io.manyword.engine.multiwriter;

/**
 * A register's words in a region. Zeros are the initial state, with a value of zeros. Any number of threads may share
 * a block, but a seat has one holder at a time: ask for it again only once its last holder can take no more steps.
 * That holder may have died anywhere, even while it was taking the seat.
 */
public interface MultiWriterBlock {
    /** The holder of a writer's seat. */
    interface Writer {
        void write(long[] source, int start);
    }

    /** The holder of a reader's seat. */
    interface Reader {
        /** Copies the value to the start of {@code target}. */
        void read(long[] target);
    }

    Writer writer(int seat);

    Reader reader(int seat);

    /** The size of a physical register's label field: the paper's space complexity, which takes that register as given. */
    int labelBits();

    /**
     * All bits of a physical register that are not values. Building it from words adds handshake bits and copies of the
     * labels for each of its readers, so this is not logarithmic where a register has many.
     */
    int controlBits();
}
