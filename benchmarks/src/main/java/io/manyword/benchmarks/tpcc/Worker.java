package io.manyword.benchmarks.tpcc;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.latency.Child;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;

/** A measured JVM. For each line of its input it runs transactions for that many nanoseconds, and answers with its tally. */
public final class Worker {
    private Worker() {}

    /** Takes the contender, the file, the three numbers of the scale, its own number, and the number of processes. */
    public static void main(String[] arguments) throws IOException, SQLException {
        Scale scale = new Scale(
                Integer.parseInt(arguments[2]), Integer.parseInt(arguments[3]), Integer.parseInt(arguments[4]));
        Terminal terminal = new Terminal(scale, Integer.parseInt(arguments[5]), Integer.parseInt(arguments[6]));
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try (Database database = Database.open(Contender.valueOf(arguments[0]), Path.of(arguments[1]))) {
            System.out.println(Child.ANSWER + System.getProperty("java.version"));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                long end = System.nanoTime() + Long.parseLong(line);
                do {
                    terminal.runOne(database, System.currentTimeMillis());
                } while (System.nanoTime() - end < 0);
                System.out.println(Child.ANSWER + terminal.tally().toLine());
            }
        }
    }
}
