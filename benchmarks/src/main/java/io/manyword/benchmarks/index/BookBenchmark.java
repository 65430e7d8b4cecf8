package io.manyword.benchmarks.index;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Replays order flow. Each message is one transaction, which also reads the best price and its shares on both sides. */
@State(Scope.Benchmark)
public class BookBenchmark {
    /** The value of {@link #messages} that asks for a made-up flow. */
    public static final String MADE_UP = "made-up";

    private static final int READ_AT_ONCE = 32;

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    /** A LOBSTER message file. */
    @Param(MADE_UP)
    public String messages = MADE_UP;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private Scratch scratch;
    private Book book;
    private Message[] flow;
    private int next;
    private long quotes;
    private long expectedQuotes;

    @Setup
    @Initializer
    public void open() throws IOException {
        // Copied, so that they lie side by side.
        flow = (messages.equals(MADE_UP) ? Flows.madeUp(1) : Flows.read(Path.of(messages)))
                .stream().map(Message::copy).toArray(Message[]::new);
        expectedQuotes = sumOfQuotes(flow);
        scratch = new Scratch(directory);
        book = Book.open(contender, scratch.file());
    }

    @Benchmark
    public void replay() {
        if (next % READ_AT_ONCE == 0) {
            readAhead();
        }
        quotes += book.apply(flow[next]);
        if (++next == flow.length) {
            if (quotes != expectedQuotes) {
                throw new IllegalStateException(
                        "The quotes of a replay add up to " + quotes + ", not " + expectedQuotes);
            }
            next = 0;
            quotes = 0;
        }
    }

    /** Finishes the replay under way, so that every run is checked. */
    @TearDown
    public void close() {
        try {
            while (next != 0) {
                replay();
            }
        } finally {
            CloseHelper.closeAll(book, scratch);
        }
    }

    /** Otherwise most messages would be timed with a cache miss of the benchmark's own. */
    private void readAhead() {
        for (int at = next; at < Math.min(flow.length, next + READ_AT_ONCE); at++) {
            if (flow[at].shares() < 0) {
                throw new IllegalStateException("Message " + at + " has negative shares");
            }
        }
    }

    /** From the shares at each price, on the heap. */
    private static long sumOfQuotes(Message[] flow) {
        Map<Long, Message> added = new HashMap<>();
        NavigableMap<Long, Long> bids = new TreeMap<>(Comparator.reverseOrder());
        NavigableMap<Long, Long> asks = new TreeMap<>();
        long sum = 0;
        for (Message message : flow) {
            if (message.adds()) {
                added.put(message.order(), message);
            }
            Message order = Objects.requireNonNull(added.get(message.order()));
            NavigableMap<Long, Long> side = order.side() == Message.BUY ? bids : asks;
            side.merge(order.price(), message.adds() ? message.shares() : -message.shares(), Long::sum);
            side.remove(order.price(), 0L);
            sum += 3 * quoteOf(bids) + quoteOf(asks);
        }
        return sum;
    }

    private static long quoteOf(NavigableMap<Long, Long> side) {
        Map.Entry<Long, Long> best = side.firstEntry();
        return best == null ? 0 : Book.quote(best.getKey(), best.getValue());
    }
}
