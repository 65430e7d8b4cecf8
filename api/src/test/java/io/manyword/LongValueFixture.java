package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A store with a client and a keyed table of pages. The store must be sound after each test. */
@Timeout(90)
abstract class LongValueFixture {
    static final Layout PAGE = Layout.parse("title:text, body:bytes, hits:long");
    static final TextField TITLE = PAGE.textField("title");
    static final BytesField BODY = PAGE.bytesField("body");
    static final LongField HITS = PAGE.longField("hits");
    static final Layout BLOB = Layout.parse("data:bytes");
    static final BytesField DATA = BLOB.bytesField("data");

    @TempDir
    Path directory;

    Path path;
    Store store;
    Client client;
    KeyedTable pages;

    private final List<Store> opened = new ArrayList<>();

    final void open(StoreOptions options) {
        path = directory.resolve("pages.mw");
        store = openAnother(path, options);
        client = store.connect();
        pages = store.keyedTable("pages", KeyType.text(), PAGE);
    }

    /** The store is closed after the test. */
    final Store openAnother(Path file, StoreOptions options) {
        Store another = Store.open(file, options);
        opened.add(another);
        return another;
    }

    final StoreOptions journaled() {
        return StoreOptions.defaults().journal(directory.resolve("journal"));
    }

    @AfterEach
    final void verifyAndClose() {
        opened.forEach(Store::close);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    final void put(String key, String title, byte[] body) {
        client.transact(tx -> {
            Row page = tx.upsert(pages, key);
            page.set(TITLE, title);
            page.set(BODY, body);
        });
    }

    final byte[] bodyOf(String key) {
        return client.compute(tx -> Objects.requireNonNull(tx.find(pages, key)).get(BODY));
    }

    final long bytesOf(String object) {
        return store.objects().stream()
                .filter(info -> info.name().equals(object))
                .mapToLong(ObjectInfo::bytes)
                .sum();
    }

    /** Random, and the same for the same arguments. */
    static byte[] bytes(int length, long seed) {
        byte[] bytes = new byte[length];
        new SplittableRandom(seed).nextBytes(bytes);
        return bytes;
    }

    /** Characters of every width, in so many bytes of UTF-8. */
    static String text(int bytes) {
        return "aé€😀".repeat(bytes / 10) + "z".repeat(bytes % 10);
    }
}
