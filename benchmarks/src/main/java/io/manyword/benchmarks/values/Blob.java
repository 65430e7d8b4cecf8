package io.manyword.benchmarks.values;

/** A caller's reusable buffer, and how much of it is a value. */
final class Blob {
    static final int MAX_BYTES = 200_000;

    final byte[] bytes = new byte[MAX_BYTES];
    int length;
}
