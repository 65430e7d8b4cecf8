package io.manyword.storage.journal;

/** A reader's wish that checkpoints keep the journal from a position on, while that is within so many bytes of its end. */
public record Hold(long position, long capBytes) {
    /** A hold without a cap, which keeps the rest even if the journal has lost its beginning. It may point into a record. */
    public static Hold orWhatIsLeft(long position) {
        return new Hold(position, -1);
    }

    boolean isRough() {
        return capBytes < 0;
    }

    /** Whether it counts in a journal that is kept from {@code floor} and has reached {@code end}. */
    boolean counts(long floor, long end) {
        return isRough() || (position >= floor && end - position <= capBytes);
    }
}
