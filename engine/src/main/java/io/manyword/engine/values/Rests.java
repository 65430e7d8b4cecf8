package io.manyword.engine.values;

/** Gives the <em>rests</em> of values: the bytes that lie outside their rows. */
@FunctionalInterface
public interface Rests {
    /** Copies {@code count} bytes, from byte {@code from} of a rest of {@code length}. False if the reference is nonsense. */
    boolean read(long reference, int length, int from, byte[] target, int offset, int count);
}
