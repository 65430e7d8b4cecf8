package io.manyword.engine.multiwriter;

import io.manyword.memory.Region;

/**
 * The (1,1) register of Section 5. Every participant owns a physical register towards each other one, and one towards
 * itself that only its successor reads.
 *
 * <p>A head has the handshake's bits and the label of the new node: see {@link PairHead}. A body has the labels
 * (current, previous) and (old, ancient), a word for each pair, and then the values of current, previous and old. Only
 * a reader with a higher id can return those values, so the registers towards other participants leave them out.
 */
public final class OneToOneBlock implements MultiWriterBlock {
    static final int LABEL_WORDS = 2;
    static final int VALUES = 3;

    private static final int NODES = 5;

    final Region region;
    final Shape shape;
    final LabelFormat format;

    private final PhysicalRegister[][] registers;

    public OneToOneBlock(Region region, long offset, Shape shape) {
        this.region = region;
        this.shape = shape;
        int ids = shape.participants();
        // The root's address, five tails' for each participant, its own last four, and one to spare.
        format = new LabelFormat(ids, NODES * ids + 6);
        registers = new PhysicalRegister[ids][ids];
        long next = offset;
        for (int from = 1; from <= ids; from++) {
            for (int to = 1; to <= ids; to++) {
                registers[from - 1][to - 1] =
                        new PhysicalRegister(region, next, from == to ? 0 : 1, bodyWords(shape, from, to));
                next += bytes(shape, from, to);
            }
        }
    }

    public static long bytes(Shape shape) {
        long bytes = 0;
        for (int from = 1; from <= shape.participants(); from++) {
            for (int to = 1; to <= shape.participants(); to++) {
                bytes += bytes(shape, from, to);
            }
        }
        return bytes;
    }

    @Override
    public Writer writer(int seat) {
        return new OneToOneParticipant(this, shape.writerId(seat))::write;
    }

    @Override
    public Reader reader(int seat) {
        return new OneToOneParticipant(this, shape.readerId(seat))::read;
    }

    @Override
    public int labelBits() {
        return NODES * format.bits + PairHead.HANDSHAKE_BITS;
    }

    @Override
    public int controlBits() {
        return PhysicalRegister.controlBits(1, format.bits + PairHead.HANDSHAKE_BITS, (NODES - 1) * format.bits);
    }

    PhysicalRegister register(int from, int to) {
        return registers[from - 1][to - 1];
    }

    long[] newBody(int from, int to) {
        return new long[bodyWords(shape, from, to)];
    }

    private static int bodyWords(Shape shape, int from, int to) {
        boolean hasValues = to == from || (to > from && to > shape.writers());
        return LABEL_WORDS + (hasValues ? VALUES * shape.words() : 0);
    }

    private static long bytes(Shape shape, int from, int to) {
        return PhysicalRegister.bytes(from == to ? 0 : 1, bodyWords(shape, from, to));
    }
}
