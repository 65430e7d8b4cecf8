package io.manyword.jvm.rmr;

import io.manyword.BlockingArray;
import io.manyword.Client;
import io.manyword.Store;
import io.manyword.jvm.Parent;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** A child JVM that updates a blocking array, one command a line. */
final class ArrayWorker {
    static final int WORDS = 4;
    static final int UPDATES = 1_500;

    private ArrayWorker() {}

    public static void main(String[] arguments) throws IOException {
        Path path = Path.of(arguments[0]);
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            BlockingArray array = arrayIn(store);
            array.update(client, new long[] {0}, values -> {});
            Parent.say("seated");
            for (String command = Parent.readLine(); command != null; command = Parent.readLine()) {
                if (command.equals("count")) {
                    count(
                            array,
                            client,
                            tallyBeside(path),
                            ProcessHandle.current().pid());
                } else {
                    array.update(client, new long[] {0, 1}, ArrayWorker::holdUntilTold);
                }
                Parent.say("done");
            }
        }
    }

    static BlockingArray arrayIn(Store store) {
        return BlockingArray.open(store, "words", WORDS, 2, 3);
    }

    static Path tallyBeside(Path store) {
        return store.resolveSibling("tally");
    }

    /**
     * Adds one to two words at a time, and to their copies in an ordinary file. Nothing else guards that file, so it agrees
     * with the words only if each function runs once, and alone on its words.
     */
    static void count(BlockingArray array, Client client, Path tally, long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        try (RandomAccessFile file = new RandomAccessFile(tally.toFile(), "rw")) {
            for (int update = 0; update < UPDATES; update++) {
                int first = random.nextInt(WORDS);
                long[] indexes = {first, (first + 1 + random.nextInt(WORDS - 1)) % WORDS};
                array.update(client, indexes, values -> {
                    for (int i = 0; i < indexes.length; i++) {
                        incrementCopy(file, indexes[i], values[i]++);
                    }
                });
            }
        }
    }

    /** The copy is the word's lowest byte. */
    private static void incrementCopy(RandomAccessFile file, long index, long value) {
        try {
            file.seek(index);
            int copy = file.read();
            if (copy != (value & 0xff)) {
                throw new AssertionError("Word " + index + " is " + value + ", but its copy is " + copy);
            }
            file.seek(index);
            file.write(copy + 1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void holdUntilTold(long[] values) {
        values[0] += 100;
        values[1] += 100;
        Parent.say("holding");
        Parent.readLine();
    }
}
