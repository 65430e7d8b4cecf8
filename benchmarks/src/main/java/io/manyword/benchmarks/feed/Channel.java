package io.manyword.benchmarks.feed;

import io.manyword.benchmarks.Contender;
import java.nio.file.Path;

/** Persisted messages of four words, which are numbered from zero. Reading a message checks it. */
public abstract class Channel implements AutoCloseable {
    private long received;

    /** It is read from its present end on. */
    public static Channel open(Contender contender, Path path) {
        return contender == Contender.CHRONICLE_QUEUE ? new ChronicleChannel(path) : new ManywordChannel(path);
    }

    public abstract void publish(long number);

    /** Reads the next message. False if there is none yet. */
    public abstract boolean poll();

    @Override
    public abstract void close();

    public final long received() {
        return received;
    }

    /** The words of a message are its number plus 0, 1, 2 and 3. */
    final void receive(long first, long second, long third, long fourth) {
        if (first != received || second != first + 1 || third != first + 2 || fourth != first + 3) {
            throw new IllegalStateException("Message " + received + " is torn, or message " + first + " came instead");
        }
        received++;
    }
}
