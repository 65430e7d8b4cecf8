package io.manyword.replication;

import io.manyword.replication.wire.Certificates;
import io.manyword.replication.wire.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** How a node, or an administrator, proves itself and protects its connections. All of a group must do it alike. */
public final class Security {
    private final List<Path> pemFiles;
    private final boolean insecure;

    private Security(List<Path> pemFiles, boolean insecure) {
        this.pemFiles = pemFiles;
        this.insecure = insecure;
    }

    /** Plain connections, to and from loopback addresses only. Any process on the machine can then act as a member. */
    public static Security loopbackOnly() {
        return new Security(List.of(), false);
    }

    /** Plain connections at any address. Anyone who can reach a node can then read its data, and change it and the membership. */
    public static Security insecure() {
        return new Security(List.of(), true);
    }

    /**
     * Mutual TLS, from PEM files. A peer is trusted if one of the authorities has signed its certificate, and the subject of
     * that has the same {@code OU} as this one's. A node's certificate must name the host at which its peers reach it.
     *
     * @param certificate one's own, followed by any intermediate ones
     * @param key its private key, in unencrypted PKCS #8
     */
    public static Security mutualTls(Path certificate, Path key, Path authorities) {
        return new Security(List.of(certificate, key, authorities), false);
    }

    Transport transport() throws IOException {
        return new Transport(
                pemFiles.isEmpty() ? null : Certificates.load(pemFiles.get(0), pemFiles.get(1), pemFiles.get(2)),
                insecure);
    }
}
