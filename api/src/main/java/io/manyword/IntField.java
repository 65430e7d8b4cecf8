package io.manyword;

/** A signed 32-bit integer. */
public final class IntField extends Field {
    IntField(Place place) {
        super(place, "int");
    }

    int from(long word) {
        return (int) (word >>> shift);
    }

    long into(long word, int value) {
        return (word & ~(0xFFFF_FFFFL << shift)) | (Integer.toUnsignedLong(value) << shift);
    }

    @Override
    long numberIn(long word) {
        return from(word);
    }

    @Override
    long withNumber(long word, long number) {
        return into(word, (int) number);
    }
}
