package io.manyword.engine.llsc;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An onlooker that checks that a helper hands over only a value that the register has had since the request. A
 * reader uses few of the values that it is handed, so a wrong one would seldom reach the history.
 */
public final class HelpWatch implements Runnable {
    private record Value(long version, List<Long> words) {}

    private record Request(long word, List<Value> valuesSince) {}

    private final RegisterBlock block;
    private final Map<Integer, Request> openRequests = new HashMap<>();

    public HelpWatch(RegisterBlock block) {
        this.block = block;
    }

    @Override
    public void run() {
        for (int slot = 0; slot < block.slots; slot++) {
            long help = block.region.getVolatile(block.help(slot));
            if (TaggedWord.isFlagged(help)) {
                noteCurrentValue(openRequests.computeIfAbsent(slot, asking -> new Request(help, new ArrayList<>())));
            } else if (openRequests.containsKey(slot)) {
                checkAnswer(slot, openRequests.remove(slot), help);
            }
        }
    }

    private void noteCurrentValue(Request request) {
        List<Value> values = request.valuesSince();
        if (values.isEmpty() || values.get(values.size() - 1).version() != block.version()) {
            values.add(valueNamedBy(block.region.getVolatile(block.current)));
        }
    }

    private void checkAnswer(int slot, Request request, long answer) {
        boolean withdrawn = TaggedWord.index(answer) == TaggedWord.index(request.word());
        if (!withdrawn && !request.valuesSince().contains(valueNamedBy(answer))) {
            throw new AssertionError("Slot %d was handed %s, but since its request the register has had only %s"
                    .formatted(slot, valueNamedBy(answer), request.valuesSince()));
        }
    }

    private Value valueNamedBy(long word) {
        List<Long> words = new ArrayList<>();
        for (long i = 0; i < block.words; i++) {
            words.add(block.region.getVolatile(block.buffer(TaggedWord.index(word)) + i * Long.BYTES));
        }
        return new Value(TaggedWord.tag(word), words);
    }
}
