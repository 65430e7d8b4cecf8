package io.manyword.values;

import io.manyword.engine.values.Rests;

/** One rest that lies in an array, whatever its reference says. */
final class CopiedRest implements Rests {
    private byte[] bytes = Scratch.NONE;
    private int first;

    void aim(byte[] array, int offset) {
        bytes = array;
        first = offset;
    }

    @Override
    public boolean read(long reference, int length, int from, byte[] target, int offset, int count) {
        System.arraycopy(bytes, first + from, target, offset, count);
        return true;
    }
}
