package io.manyword.engine.llsc;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Checks invariant I1, and that Bank holds the latest versions. It writes nothing. A finding counts only if the words
 * that it rests on stood still, so a register that never rests is not checked.
 */
public final class RegisterCheck {
    private static final int TRIES = 100;

    private final RegisterBlock block;
    private final Region region;
    private final BitSet owned = new BitSet();

    public RegisterCheck(RegisterBlock block) {
        this.block = block;
        region = block.region;
    }

    /** Throws {@link DamagedRegionException} at the first fault. */
    public void run() {
        for (int tries = 0; tries < TRIES; tries++) {
            long[] before = controlWords();
            try {
                checkBuffers();
                return;
            } catch (DamagedRegionException e) {
                if (Arrays.equals(before, controlWords()) && region.getVolatile(block.current) == before[0]) {
                    throw e;
                }
            }
        }
    }

    private void checkBuffers() {
        owned.clear();
        long current = region.getVolatile(block.current);
        long version = TaggedWord.tag(current);
        require(!TaggedWord.isFlagged(current), "a broken version", block.current);
        claim(block.bufferIn(current, block.current), block.current);
        int next = block.sequenceOf(version);
        block.bufferInBank(region.getVolatile(block.bank(next)), next);
        int entries = 2 * block.slots;
        for (int age = 1; age < entries; age++) {
            int sequence = Math.floorMod(next - age, entries);
            long entry = region.getVolatile(block.bank(sequence));
            // The first versions follow either an empty Bank or the last versions before the count wrapped.
            require(
                    age > version || TaggedWord.tag(entry) == version - age,
                    "a version that does not follow the earlier ones",
                    block.bank(sequence));
            claim(block.bufferInBank(entry, sequence), block.bank(sequence));
        }
        for (int slot = 0; slot < block.slots; slot++) {
            long recorded = region.getVolatile(block.record(slot));
            claim(
                    Ownership.isAsking(recorded)
                            ? block.bufferIn(region.getVolatile(block.help(slot)), block.help(slot))
                            : new Ownership(block, slot).bufferAfter(recorded),
                    block.record(slot));
            require(
                    Ownership.isAsking(recorded) || !TaggedWord.isFlagged(region.getVolatile(block.help(slot))),
                    "a request for help that nobody made",
                    block.help(slot));
        }
    }

    private long[] controlWords() {
        long[] words = new long[1 + 2 * block.slots];
        words[0] = region.getVolatile(block.current);
        for (int slot = 0; slot < block.slots; slot++) {
            words[1 + 2 * slot] = region.getVolatile(block.record(slot));
            words[2 + 2 * slot] = region.getVolatile(block.help(slot));
        }
        return words;
    }

    private void claim(int buffer, long offset) {
        require(!owned.get(buffer), "a buffer with two owners", offset);
        owned.set(buffer);
    }

    private static void require(boolean holds, String finding, long offset) {
        if (!holds) {
            throw new DamagedRegionException(finding, offset);
        }
    }
}
