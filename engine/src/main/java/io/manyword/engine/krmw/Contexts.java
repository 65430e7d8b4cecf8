package io.manyword.engine.krmw;

import io.manyword.engine.dcas.ArrayCheck;
import io.manyword.engine.dcas.ArrayShape;
import io.manyword.engine.dcas.ValueArray;
import io.manyword.memory.Region;

/** One client's access to all slots' contexts, which lie in a DCAS array. Its versions stand in for the paper's tags. */
public final class Contexts {
    private final ValueArray values;

    Contexts(Region region, long offset, int slots, int slot) {
        values = new ValueArray(region, offset, shape(slots), slot, offset);
    }

    public static long bytes(int slots) {
        return shape(slots).bytes();
    }

    /** Throws if the array is damaged. It writes nothing. */
    public static void check(Region region, long offset, int slots) {
        new ArrayCheck(region, offset, shape(slots)).run();
    }

    void settle() {
        values.settle();
    }

    void read(int slot, Context target) {
        target.version = values.read(slot, target.words);
    }

    boolean isCurrent(int slot, Context seen) {
        return values.version(slot) == seen.version;
    }

    boolean replace(int slot, Context seen, Context next) {
        return values.replace(slot, seen.version, next.words);
    }

    boolean replaceBoth(int slot, Context seen, Context next, int other, Context seenOfOther, Context nextOfOther) {
        return values.replace(slot, seen.version, next.words, other, seenOfOther.version, nextOfOther.words);
    }

    private static ArrayShape shape(int slots) {
        return new ArrayShape(slots, 0, Context.WORDS, slots);
    }
}
