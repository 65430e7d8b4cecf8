import io.manyword.BytesField;
import io.manyword.Index;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.StoreMap;
import io.manyword.Table;
import io.manyword.Transaction;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * A cache of documents that any number of JVMs share. A document expires, and the cache keeps to a cap on its bytes by
 * evicting those that would expire first. An index on the time of expiry finds both kinds.
 */
public final class DocumentCache {
    private static final Layout USAGE = Layout.parse("bytes:long");
    private static final LongField BYTES = USAGE.longField("bytes");

    /** The most expired documents that one put clears away, beyond those whose room it needs. */
    private static final int SWEPT = 8;

    /** {@code expires} is in milliseconds of the wall clock, which all processes share and which outlives a restart. */
    public record Document(long expires, byte[] body) {}

    private final Store store;
    private final long cap;
    private final StoreMap<String, Document> documents;
    private final Index byExpiry;
    private final LongField expires;
    private final BytesField body;
    private final Table usage;

    public DocumentCache(Store store, long cap) {
        this.store = store;
        this.cap = cap;
        documents = store.map("documents", String.class, Document.class);
        byExpiry = documents.table().index("by_expiry", "expires");
        expires = documents.table().layout().longField("expires");
        body = documents.table().layout().bytesField("body");
        usage = store.table("usage", USAGE, 1);
    }

    /** Writes nothing, so readers never hold each other up. */
    public Optional<byte[]> get(String name) {
        return Optional.ofNullable(documents.get(name))
                .filter(document -> document.expires() > System.currentTimeMillis())
                .map(Document::body);
    }

    /** The evictions, the new document and the count of bytes are one commit, so a kill cannot set them apart. */
    public void put(String name, byte[] content, Duration life) {
        if (content.length > cap) {
            throw new IllegalArgumentException(
                    "A document of " + content.length + " bytes exceeds the cap of " + cap + ". Raise the cap.");
        }
        long now = System.currentTimeMillis();
        Document document = new Document(Math.addExact(now, life.toMillis()), content);
        store.transact(tx -> {
            Row used = tx.row(usage, 0);
            Row old = tx.find(documents.table(), name);
            if (old != null) {
                used.add(BYTES, -old.length(body)); // asking for the length copies nothing
                tx.remove(documents.table(), name);
            }
            used.add(BYTES, content.length);
            evict(tx, used, now);
            documents.in(tx).put(name, document);
        });
    }

    private void evict(Transaction tx, Row used, long now) {
        Scan scan = tx.scan(byExpiry);
        for (int evicted = 0; scan.next(); evicted++) {
            if (used.get(BYTES) <= cap && (scan.get(expires) > now || evicted >= SWEPT)) {
                return;
            }
            used.add(BYTES, -scan.row().length(body));
            scan.remove();
        }
    }

    /** {@code DocumentCache STORE CAP_BYTES} answers each command on standard input with one line. */
    public static void main(String[] arguments) throws IOException {
        if (arguments.length != 2 || !arguments[1].matches("\\d{1,18}")) {
            System.err.println("Usage: DocumentCache STORE CAP_BYTES");
            System.exit(2);
        }
        try (Store store = Store.open(Path.of(arguments[0]))) {
            DocumentCache cache = new DocumentCache(store, Long.parseLong(arguments[1]));
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String line; (line = input.readLine()) != null; ) {
                try {
                    System.out.println(cache.answer(line.strip().split("\\s+", 3)));
                } catch (IOException | IllegalArgumentException | ArithmeticException e) {
                    System.out.println("failed: " + e);
                }
            }
        }
    }

    private String answer(String[] words) throws IOException {
        String[] life = words.length == 3 ? words[2].split("\\s+", 2) : new String[0];
        if (words[0].equals("put") && life.length == 2) {
            put(words[1], Files.readAllBytes(Path.of(life[1])), Duration.ofSeconds(Long.parseLong(life[0])));
            return "stored";
        }
        if (words[0].equals("get") && words.length == 3) {
            Optional<byte[]> found = get(words[1]);
            if (found.isPresent()) {
                Files.write(Path.of(words[2]), found.get());
            }
            return found.map(content -> content.length + " bytes").orElse("absent");
        }
        if (words[0].equals("size")) {
            return store.compute(tx ->
                    documents.in(tx).size() + " stored, " + tx.row(usage, 0).get(BYTES) + " bytes");
        }
        return "Use: put NAME SECONDS FILE, get NAME FILE, or size";
    }
}
