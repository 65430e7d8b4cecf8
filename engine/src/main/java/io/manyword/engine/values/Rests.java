package io.manyword.engine.values;

/** Gives the <em>rests</em> of values: the bytes that lie outside their rows. */
@FunctionalInterface
public interface Rests {
    /** Has none. */
    Rests NONE = (reference, length, from, target, offset, count) -> false;

    /** Copies {@code count} bytes, from byte {@code from} of a rest of {@code length}. False if the reference is nonsense. */
    boolean read(long reference, int length, int from, byte[] target, int offset, int count);
}
