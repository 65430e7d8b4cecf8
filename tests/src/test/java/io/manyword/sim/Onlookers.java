package io.manyword.sim;

import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.LongHashSet;

/** Readers so fast that they see every state. Each looks again whenever a word that it read last time is written. */
final class Onlookers {
    private record Onlooker(Runnable reader, LongHashSet wordsRead) {}

    private final List<Onlooker> all = new ArrayList<>();
    private Onlooker looking;

    /** @param reader takes no steps */
    void add(Runnable reader) {
        all.add(new Onlooker(reader, new LongHashSet()));
        look(all.get(all.size() - 1));
    }

    void clear() {
        all.clear();
    }

    void accessed(long offset, boolean wrote) {
        if (looking != null) {
            looking.wordsRead().add(offset);
            return;
        }
        for (int i = 0; wrote && i < all.size(); i++) {
            if (all.get(i).wordsRead().contains(offset)) {
                look(all.get(i));
            }
        }
    }

    private void look(Onlooker onlooker) {
        onlooker.wordsRead().clear();
        looking = onlooker;
        try {
            onlooker.reader().run();
        } finally {
            looking = null;
        }
    }
}
