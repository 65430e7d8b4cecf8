package io.manyword.values;

import java.util.Arrays;

/**
 * The rests that a row outside the store has on the heap. Array 0 is for its cell, and the others are for the members of its
 * bundle. A reference to one is negative: the complement of the array's number and of where the rest starts in it.
 */
final class HeldRests {
    static final int OF_CELL = 0;

    private byte[][] held = new byte[0][];

    /** A copy of a row fills these, so that one which fails leaves the row as it was. */
    private byte[][] drafts = new byte[0][];

    static int ofMember(int number) {
        return 1 + number;
    }

    static long referenceTo(int array, int offset) {
        return ~((long) array << Integer.SIZE | offset);
    }

    static int offsetOf(long reference) {
        return (int) ~reference;
    }

    boolean has(long reference) {
        return reference < 0 && ~reference >>> Integer.SIZE < held.length;
    }

    byte[] arrayOf(long reference) {
        return held[(int) (~reference >>> Integer.SIZE)];
    }

    /** The array of that number, with room for a rest of that length and whatever content. */
    byte[] fitted(int array, int length) {
        makeRoom(array);
        held[array] = Scratch.fitted(held[array], length);
        return held[array];
    }

    /** As {@link #fitted}, for an array that counts only after {@link #adoptDrafts}. */
    byte[] draft(int array, int length) {
        makeRoom(array);
        drafts[array] = Scratch.fitted(drafts[array], length);
        return drafts[array];
    }

    void adoptDrafts() {
        byte[][] former = held;
        held = drafts;
        drafts = former;
    }

    /** Takes the bytes from {@code offset} on without a copy, and returns the reference. */
    long borrow(int array, byte[] bytes, int offset) {
        makeRoom(array);
        held[array] = bytes;
        return referenceTo(array, offset);
    }

    void dropArrays() {
        Arrays.fill(held, Scratch.NONE);
    }

    private void makeRoom(int array) {
        int known = held.length;
        if (known <= array) {
            byte[][] moreHeld = Arrays.copyOf(held, array + 1);
            byte[][] moreDrafts = Arrays.copyOf(drafts, array + 1);
            Arrays.fill(moreHeld, known, array + 1, Scratch.NONE);
            Arrays.fill(moreDrafts, known, array + 1, Scratch.NONE);
            held = moreHeld;
            drafts = moreDrafts;
        }
    }
}
