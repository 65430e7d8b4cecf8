package io.manyword.sim;

import org.agrona.collections.LongHashSet;

/** A reader so fast that it sees every state. It looks again whenever a word that it read last time is written. */
final class Onlooker {
    private final Runnable look;
    private final LongHashSet wordsRead = new LongHashSet();

    Onlooker(Runnable look) {
        this.look = look;
    }

    void look() {
        wordsRead.clear();
        look.run();
    }

    void read(long offset) {
        wordsRead.add(offset);
    }

    boolean dependsOn(long offset) {
        return wordsRead.contains(offset);
    }
}
