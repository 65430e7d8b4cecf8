package io.manyword.engine.llsc;

import io.manyword.memory.Region;
import io.manyword.sim.Focus;
import io.manyword.sim.Memory;
import io.manyword.sim.Step;
import java.util.Arrays;

/** Lets tests set up and check what a register keeps to itself. */
public final class RegisterInternals {
    private RegisterInternals() {}

    public static void label(Memory memory, RegisterBlock block) {
        memory.label(block.current, Long.BYTES, "X");
        memory.label(block.bank(0), 2L * block.slots * Long.BYTES, "Bank");
        memory.label(block.help(0), (long) block.slots * Long.BYTES, "Help");
        for (int slot = 0; slot < block.slots; slot++) {
            memory.label(block.record(slot), Long.BYTES, "record" + slot);
        }
        for (int buffer = 0; buffer < 3 * block.slots; buffer++) {
            memory.label(block.buffer(buffer), (block.words + 1L) * Long.BYTES, "buffer" + buffer);
        }
    }

    /** Makes a new register look as it might after {@code version} stores, a multiple of 2N. */
    public static void age(RegisterBlock block, long version) {
        block.region.setVolatile(block.current, TaggedWord.of(version, 0));
        for (int sequence = 0; sequence < 2 * block.slots; sequence++) {
            long banked = sequence == 0 ? version : version + sequence - 2L * block.slots;
            block.region.setVolatile(block.bank(sequence), TaggedWord.of(banked, sequence));
        }
    }

    public static long recordOffset(RegisterBlock block, int slot) {
        return block.record(slot);
    }

    /** The first byte after the last buffer's last word. */
    public static long end(RegisterBlock block) {
        return block.offer(3 * block.slots - 1) + Long.BYTES;
    }

    public static boolean publishes(RegisterBlock block, Step step) {
        return step.is(Step.Kind.CAS, block.current);
    }

    public static boolean asksForHelp(RegisterBlock block, int slot, Step step) {
        return step.is(Step.Kind.WRITE, block.help(slot)) && TaggedWord.isFlagged(step.value());
    }

    public static boolean readsHelp(RegisterBlock block, int slot, Step step) {
        return step.is(Step.Kind.READ, block.help(slot));
    }

    public static boolean changesHelp(RegisterBlock block, int slot, Step step) {
        return step.is(Step.Kind.CAS, block.help(slot));
    }

    /**
     * The paper's invariant I1: each of the 3N buffers is in exactly one place. A slot's buffer is the one that its
     * next holder would recover, so this checks a death of every client at this step.
     *
     * @param holders each slot's latest holder, or null; what it believes must agree with the region
     */
    public static void checkEveryBufferHasOneOwner(RegisterBlock block, Participant[] holders) {
        Region region = block.region;
        int[] buffers = new int[3 * block.slots];
        long current = region.getVolatile(block.current);
        for (int sequence = 0; sequence < 2 * block.slots; sequence++) {
            buffers[sequence] = block.bufferInBank(region.getVolatile(block.bank(sequence)), sequence);
        }
        buffers[block.sequenceOf(TaggedWord.tag(current))] = TaggedWord.index(current);
        for (int slot = 0; slot < block.slots; slot++) {
            long recorded = region.getVolatile(block.record(slot));
            int owned = Ownership.isAsking(recorded)
                    ? TaggedWord.index(region.getVolatile(block.help(slot)))
                    : new Ownership(block, slot).bufferAfter(recorded);
            int believed = holders[slot] == null ? -1 : holders[slot].knownBuffer();
            if (believed >= 0 && believed != owned) {
                throw new AssertionError("Slot " + slot + " uses buffer " + believed + " but would recover " + owned);
            }
            buffers[2 * block.slots + slot] = owned;
        }
        boolean[] taken = new boolean[buffers.length];
        for (int buffer : buffers) {
            if (taken[buffer]) {
                throw new AssertionError("I1 is broken: Bank and the slots hold " + Arrays.toString(buffers));
            }
            taken[buffer] = true;
        }
    }

    /** Points the schedules at the words of helping, which few of a run's steps touch. */
    public static void focusOnHelping(Focus focus, RegisterBlock block) {
        for (int slot = 0; slot < block.slots; slot++) {
            focus.addKeyWord(block.help(slot));
        }
    }
}
