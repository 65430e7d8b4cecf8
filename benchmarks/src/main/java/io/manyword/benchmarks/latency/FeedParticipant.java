package io.manyword.benchmarks.latency;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.feed.Channel;
import java.io.IOException;
import java.nio.file.Path;
import org.HdrHistogram.Histogram;

/** The program of a JVM that publishes messages on time, or spins until it has each. */
public final class FeedParticipant implements Player {
    private final Channel channel;
    private final Role role;
    private long published;

    private FeedParticipant(Channel channel, Role role) {
        this.channel = channel;
        this.role = role;
    }

    /** Takes a contender, a file and a role. */
    public static void main(String[] arguments) throws IOException {
        try (Channel channel = Channel.open(Contender.valueOf(arguments[0]), Path.of(arguments[1]))) {
            new FeedParticipant(channel, Role.valueOf(arguments[2])).answerAll();
        }
    }

    @Override
    public long play(Timetable timetable, Histogram latencies) {
        if (role == Role.PUBLISHER) {
            timetable.follow(() -> channel.publish(published++), latencies);
            return published;
        }
        for (long number = 0; number < timetable.operations(); number++) {
            while (!channel.poll()) {
                Thread.onSpinWait();
            }
            latencies.recordValue(System.nanoTime() - timetable.due(number));
        }
        return 0;
    }

    @Override
    public void audit(long made) {
        if (channel.received() != made || channel.poll()) {
            throw new IllegalStateException(channel.received() + " messages arrived, but " + made + " were sent");
        }
    }
}
