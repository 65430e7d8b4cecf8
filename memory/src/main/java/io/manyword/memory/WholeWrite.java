package io.manyword.memory;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Puts bytes into a file with one system call. A call that a full disk cuts short is made again from its start, and never continued.
 * Had the file been truncated in between, as by someone who makes room, the rest would leave a hole between two good ends.
 */
final class WholeWrite {
    /** One system call. */
    @FunctionalInterface
    interface Target {
        /** Returns how many of the remaining bytes it has written. */
        int write(ByteBuffer bytes, long position) throws IOException;
    }

    private static final int TRIES_WITHOUT_PROGRESS = 4;

    private WholeWrite() {}

    /** Writes the buffer's range from {@code start} to {@code end}. */
    static void write(Target target, long position, ByteBuffer bytes, int start, int end) throws IOException {
        int furthest = 0;
        for (int fruitless = 0; fruitless < TRIES_WITHOUT_PROGRESS; ) {
            int count = target.write(bytes.limit(end).position(start), position);
            if (count == end - start) {
                return;
            }
            // A short write gives no reason. The next byte gets the error, and is too little to pass for anything.
            target.write(bytes.limit(start + count + 1).position(start + count), position + count);
            fruitless = count > furthest ? 0 : fruitless + 1;
            furthest = Math.max(furthest, count);
        }
        throw new IOException("No space left, or the file system takes only a part of each write");
    }
}
