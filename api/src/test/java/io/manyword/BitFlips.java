package io.manyword;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Flips one bit in each of many closed stores, and compares what {@code verify} says with how the store then behaves.
 * It uses only the public API, so it runs against any release:
 *
 * <pre>
 * java -Xmx256m -cp cli/target/manyword.jar api/src/test/java/io/manyword/BitFlips.java EMPTY_DIRECTORY 240 [FIRST_SEED]
 * </pre>
 */
final class BitFlips {
    /** How a damaged store behaves. */
    enum Behaviour {
        RIGHT,
        /** With an {@link InvalidStoreException}. */
        REFUSED,
        /** One row or word has another value, and everything else is right. */
        ONE_VALUE_WRONG,
        WRONG,
        /** It threw something else, did not return, or made its file far larger. */
        RAN_WILD
    }

    record Trial(long seed, long offset, int bit, List<String> findings, Behaviour behaviour, String detail) {
        boolean isJournaled() {
            return hasJournal(seed);
        }
    }

    private static final Layout LAYOUT = Layout.parse("n:long, b:boolean, i:int, t:text(11)");
    private static final LongField NUMBER = LAYOUT.longField("n");
    private static final TextField TEXT = LAYOUT.textField("t");
    private static final int ROWS = 200;
    private static final int WORDS = 24;
    private static final int KEYS = 1500;
    private static final int NAMES = 150;
    private static final int HISTORIES = 4;
    private static final long MAX_FILE_BYTES = 32 << 20;
    private static final int PATIENCE_SECONDS = 30;

    private final Path directory;
    private final Map<Long, Map<String, String>> rightAnswers = new HashMap<>();

    BitFlips(Path directory) {
        this.directory = directory;
    }

    public static void main(String[] arguments) throws Exception {
        BitFlips experiment = new BitFlips(Path.of(arguments[0]));
        long first = arguments.length > 2 ? Long.parseLong(arguments[2]) : 0;
        Map<Behaviour, int[]> counts = new EnumMap<>(Behaviour.class);
        for (long seed = first; seed < first + Long.parseLong(arguments[1]); seed++) {
            Trial trial = experiment.run(seed);
            int[] row = counts.computeIfAbsent(trial.behaviour(), unused -> new int[4]);
            row[trial.isJournaled() ? 2 : 0]++;
            row[trial.isJournaled() ? 3 : 1] += trial.findings().isEmpty() ? 1 : 0;
            if (trial.behaviour() == Behaviour.RAN_WILD
                    || (trial.findings().isEmpty() && trial.behaviour() != Behaviour.RIGHT)) {
                System.out.println(trial);
            }
        }
        String format = "%-16s %12s %14s %12s %14s%n";
        System.out.printf(format, "", "no journal", "verify passed", "journal", "verify passed");
        counts.forEach((behaviour, row) -> System.out.printf(format, behaviour, row[0], row[1], row[2], row[3]));
    }

    /** The seed fixes the store's history and the bit. Where keys lie also depends on the store's random salt. */
    Trial run(long seed) throws IOException, InterruptedException {
        long history = seed % HISTORIES;
        if (!rightAnswers.containsKey(history)) {
            rightAnswers.put(history, use(build(history)));
        }
        Path file = build(history);
        SplittableRandom random = new SplittableRandom(seed);
        long offset = chooseUsedByte(file, random);
        int bit = random.nextInt(Byte.SIZE);
        change(file, offset & -Long.BYTES, word -> word ^ (1L << (offset % Long.BYTES * Byte.SIZE + bit)));
        List<String> findings = Store.verify(file, StoreOptions.defaults());
        FutureTask<Map<String, String>> user = new FutureTask<>(() -> use(file));
        Thread thread = new Thread(user);
        thread.setDaemon(true);
        thread.start();
        Behaviour behaviour;
        String detail;
        try {
            List<String> wrong = differences(
                    Objects.requireNonNull(rightAnswers.get(history)), user.get(PATIENCE_SECONDS, TimeUnit.SECONDS));
            behaviour = wrong.isEmpty()
                    ? Behaviour.RIGHT
                    : wrong.size() == 1 && wrong.get(0).startsWith("value ")
                            ? Behaviour.ONE_VALUE_WRONG
                            : Behaviour.WRONG;
            detail = wrong.stream().limit(3).toList().toString();
        } catch (ExecutionException | TimeoutException e) {
            behaviour = e.getCause() instanceof InvalidStoreException ? Behaviour.REFUSED : Behaviour.RAN_WILD;
            detail = e.toString();
        }
        return new Trial(
                seed,
                offset,
                bit,
                findings,
                Files.size(file) > MAX_FILE_BYTES ? Behaviour.RAN_WILD : behaviour,
                detail);
    }

    /** Replaces a word of a closed store. */
    static void change(Path file, long offset, LongUnaryOperator change) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer word = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            channel.read(word, offset);
            channel.write(word.putLong(0, change.applyAsLong(word.getLong(0))).clear(), offset);
        }
    }

    private static boolean hasJournal(long seed) {
        return seed % 2 == 1;
    }

    /** Any byte of any 32 aligned bytes that are not all zeros. */
    private static long chooseUsedByte(Path file, SplittableRandom random) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
        // Half the flips go to a block of 4 KiB that is chosen first, so that small structures get their share.
        int span = random.nextBoolean() ? 4096 : bytes.capacity();
        int start;
        do {
            start = random.nextInt(bytes.capacity() / span) * span;
        } while (usedPieces(bytes, start, span).findAny().isEmpty());
        int[] pieces = usedPieces(bytes, start, span).toArray();
        return pieces[random.nextInt(pieces.length)] + random.nextLong(32);
    }

    private static IntStream usedPieces(ByteBuffer bytes, int start, int span) {
        return IntStream.iterate(start, at -> at < start + span, at -> at + 32)
                .filter(at ->
                        (bytes.getLong(at) | bytes.getLong(at + 8) | bytes.getLong(at + 16) | bytes.getLong(at + 24))
                                != 0);
    }

    private Path build(long history) throws IOException {
        Path home = directory.resolve("trial");
        if (Files.exists(home)) {
            try (Stream<Path> files = Files.walk(home)) {
                for (Path old : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(old);
                }
            }
        }
        Path file = Files.createDirectories(home).resolve("store.mw");
        StoreOptions options = StoreOptions.defaults().forceContendedPath(history >= 2);
        try (Store store = Store.open(file, hasJournal(history) ? options.journal(home.resolve("journal")) : options);
                Client client = store.connect()) {
            Contents all = new Contents(store);
            MultiWriterRegister.open(store, "multi", LAYOUT, 1, 1, MultiWriterRegister.Protocol.ONE_TO_MANY);
            Consensus.open(store, "consensus", 2);
            SplittableRandom random = new SplittableRandom(history);
            for (int step = 0; step < KEYS; step++) {
                all.numbers.put(client, step, row(random.nextInt()));
            }
            for (int step = 0; step < ROWS; step++) {
                Row row = row(random.nextInt());
                int index = step;
                client.transact(tx -> tx.row(all.table, index).copyFrom(row));
                all.numbers.remove(client, random.nextInt(KEYS));
                all.names.put(client, "name " + random.nextInt(NAMES), row);
                if (!all.queue.offer(client, row) || step % 3 == 0) {
                    all.queue.poll(client);
                }
                all.register.update(client, value -> value.copyFrom(row));
                all.swap(client, random.nextInt(WORDS / 2), random.nextInt(WORDS / 2), step + 1);
            }
        }
        return file;
    }

    /** Reads everything, writes to every object, and reads everything again. */
    private static Map<String, String> use(Path file) {
        Map<String, String> answers = new HashMap<>();
        try (Store store = Store.open(file);
                Client client = store.connect()) {
            Contents all = new Contents(store);
            all.read(client, answers);
            for (int step = 0; step < ROWS; step++) {
                int index = step;
                client.transact(tx -> tx.row(all.table, index).add(NUMBER, 1));
                note(answers, "removed " + step, all.numbers.remove(client, step * 7L));
                all.names.put(client, "name " + (NAMES + step), row(step));
                all.register.update(client, value -> value.add(NUMBER, 1));
                all.swap(client, step % (WORDS / 2), step / 7 % (WORDS / 2), 1);
                note(answers, "value polled " + step, Optional.ofNullable(all.queue.poll(client)));
                note(answers, "offered " + step, all.queue.offer(client, row(step)));
            }
            for (int key = KEYS; key < 3 * KEYS / 2; key++) {
                note(answers, "added " + key, all.numbers.put(client, key, row(key)));
            }
            all.read(client, answers);
        }
        return answers;
    }

    private static List<String> differences(Map<String, String> right, Map<String, String> given) {
        return Stream.concat(right.keySet().stream(), given.keySet().stream())
                .distinct()
                .filter(question -> !Objects.equals(right.get(question), given.get(question)))
                .map(question -> question + ": " + given.get(question) + " for " + right.get(question))
                .toList();
    }

    private static void note(Map<String, String> answers, String question, Object answer) {
        answers.merge(answer.equals(Optional.empty()) ? "no " + question : question, answer.toString(), String::concat);
    }

    private static Row row(int number) {
        Row row = LAYOUT.newRow();
        row.set(NUMBER, number);
        row.set(LAYOUT.booleanField("b"), number % 2 == 0);
        row.set(LAYOUT.intField("i"), -number);
        row.set(TEXT, "\u20ac" + number % 1000);
        return row;
    }

    private static final class Contents {
        final Table table;
        final KeyedTable numbers;
        final KeyedTable names;
        final RowQueue queue;
        final Register register;
        final DcasArray dcas;
        final BdcasArray bdcas;

        Contents(Store store) {
            table = store.table("table", LAYOUT, ROWS);
            numbers = store.keyedTable("numbers", KeyType.LONG, LAYOUT);
            names = store.keyedTable("names", KeyType.text(12), LAYOUT);
            queue = store.queue("queue", LAYOUT, 150);
            register = store.register("register", LAYOUT);
            dcas = store.dcasArray("dcas", WORDS);
            bdcas = store.bdcasArray("bdcas", WORDS / 2, WORDS / 2);
        }

        /** Adds to two words of each array. */
        void swap(Client client, int left, int right, long amount) {
            long first = dcas.get(client, left);
            long second = dcas.get(client, WORDS / 2 + right);
            dcas.compareAndSet(client, left, first, first + amount, WORDS / 2 + right, second, second + amount);
            first = bdcas.getLeft(client, left);
            second = bdcas.getRight(client, right);
            bdcas.compareAndSet(client, left, first, first + amount, right, second, second + amount);
        }

        void read(Client client, Map<String, String> answers) {
            for (int index = 0; index < ROWS; index++) {
                int at = index;
                note(answers, "value of row " + index, client.compute(tx -> tx.row(table, at)
                        .toString()));
            }
            for (int key = 0; key < 3 * KEYS / 2; key++) {
                note(answers, "value of key " + key, Optional.ofNullable(numbers.get(client, key)));
            }
            for (int name = 0; name < NAMES + ROWS; name++) {
                note(answers, "value of key name " + name, Optional.ofNullable(names.get(client, "name " + name)));
            }
            for (KeyedTable keyed : List.of(numbers, names)) {
                note(answers, "size of " + keyed.name(), keyed.size(client));
                for (KeyedCursor cursor = keyed.cursor(); cursor.next(client); ) {
                    note(answers, "value of key " + cursor.key(), cursor.row());
                }
            }
            note(answers, "size of queue", queue.size(client));
            note(answers, "value of register", register.read(client));
            for (int index = 0; index < WORDS / 2; index++) {
                note(answers, "value of word " + index, dcas.get(client, index));
                note(answers, "value of word " + (WORDS / 2 + index), dcas.get(client, WORDS / 2 + index));
                note(answers, "value of left " + index, bdcas.getLeft(client, index));
                note(answers, "value of right " + index, bdcas.getRight(client, index));
            }
        }
    }
}
