package io.manyword;

/** True or false, in one byte. */
public final class BooleanField extends Field {
    BooleanField(Place place) {
        super(place, "boolean");
    }

    boolean from(long word) {
        return (byte) (word >>> shift) != 0;
    }

    long into(long word, boolean value) {
        return (word & ~(0xFFL << shift)) | ((value ? 1L : 0L) << shift);
    }

    @Override
    long numberIn(long word) {
        return from(word) ? 1 : 0;
    }

    @Override
    long withNumber(long word, long number) {
        return into(word, number != 0);
    }
}
