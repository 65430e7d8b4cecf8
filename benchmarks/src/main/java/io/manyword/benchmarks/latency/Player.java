package io.manyword.benchmarks.latency;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** What a measured JVM does. It answers each line of its input, which is a timetable or a request for an audit. */
interface Player {
    /** Returns how many operations this JVM has made since it started. */
    long play(Timetable timetable, Histogram latencies);

    /** Throws unless the file shows that so many operations were made in all, which may be {@link Participant#UNKNOWN}. */
    void audit(long made);

    default void answerAll() throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        System.out.println(Child.ANSWER + System.getProperty("java.version"));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            System.out.println(Child.ANSWER + answer(line));
        }
    }

    private String answer(String line) {
        if (line.startsWith(Participant.AUDIT)) {
            audit(Long.parseLong(line.substring(Participant.AUDIT.length())));
            return "passed";
        }
        // Sized for a day, so that it never grows while it records.
        Histogram latencies = new Histogram(TimeUnit.DAYS.toNanos(1), 3);
        return new Report(play(Timetable.parse(line), latencies), latencies).toLine();
    }
}
