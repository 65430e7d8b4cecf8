package io.manyword.benchmarks.index;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Sequences of messages that end with an empty book, so that they can be replayed again and again. */
final class Flows {
    private static final int MADE_UP_MESSAGES = 90_000;
    private static final int RESTING_ORDERS = 300;
    private static final int LEVELS = 50;
    private static final long MIDDLE = 5_850_000;
    private static final long TICK = 100;

    private static final int LOBSTER_ADD = 1;
    private static final int LOBSTER_EXECUTION = 4;

    private Flows() {}

    /** An order that is reduced without having been added is added first, with the shares of that reduction. */
    static List<Message> read(Path lobsterFile) throws IOException {
        List<Message> messages = new ArrayList<>();
        Map<Long, Long> resting = new LinkedHashMap<>();
        for (String line : Files.readAllLines(lobsterFile)) {
            long[] columns = Stream.of(line.split(",", -1))
                    .skip(1)
                    .limit(5)
                    .mapToLong(Long::parseLong)
                    .toArray();
            Message add = new Message(true, columns[1], columns[2], columns[3], columns[4]);
            if (columns[0] <= LOBSTER_EXECUTION && !resting.containsKey(add.order())) {
                append(messages, resting, add);
            }
            if (columns[0] > LOBSTER_ADD && columns[0] <= LOBSTER_EXECUTION) {
                append(messages, resting, Message.reduction(add.order(), add.shares()));
            }
        }
        return emptied(messages, resting);
    }

    /** As on an exchange, most orders come near the best price and are cancelled soon, and a few rest far from it. */
    static List<Message> madeUp(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<Message> messages = new ArrayList<>();
        Map<Long, Long> resting = new LinkedHashMap<>();
        List<Long> byAge = new ArrayList<>();
        for (long order = 1; messages.size() < MADE_UP_MESSAGES; order++) {
            if (random.nextInt(2 * RESTING_ORDERS) >= byAge.size()) {
                long side = random.nextBoolean() ? Message.BUY : Message.SELL;
                long level = 1L + random.nextInt(1 + random.nextInt(4 * LEVELS));
                append(
                        messages,
                        resting,
                        new Message(true, order, 100L * (1 + random.nextInt(3)), MIDDLE - side * level * TICK, side));
                byAge.add(order);
            } else {
                int age = random.nextInt(1 + random.nextInt(byAge.size()));
                long reduced = byAge.get(byAge.size() - 1 - age);
                long shares = Objects.requireNonNull(resting.get(reduced));
                append(messages, resting, Message.reduction(reduced, random.nextInt(20) == 0 ? 50 : shares));
                if (!resting.containsKey(reduced)) {
                    byAge.remove(byAge.size() - 1 - age);
                }
            }
        }
        return emptied(messages, resting);
    }

    private static void append(List<Message> messages, Map<Long, Long> resting, Message message) {
        messages.add(message);
        resting.merge(message.order(), message.adds() ? message.shares() : -message.shares(), Long::sum);
        resting.computeIfPresent(message.order(), (order, left) -> left > 0 ? left : null);
    }

    private static List<Message> emptied(List<Message> messages, Map<Long, Long> resting) {
        resting.forEach((order, shares) -> messages.add(Message.reduction(order, shares)));
        return messages;
    }
}
