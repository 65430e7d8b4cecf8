package io.manyword.cli.node;

import io.manyword.cli.console.BadInputException;
import io.manyword.replication.Security;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Mixed into each command that uses the network. */
final class SecurityOptions {
    @Option(
            names = "--tls-certificate",
            paramLabel = "FILE",
            description = "For mutual TLS: one's own certificate, in PEM.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in unencrypted PKCS #8.")
    private @Nullable Path key;

    @Option(names = "--tls-trust", paramLabel = "FILE", description = "The certificates of the authorities to trust.")
    private @Nullable Path trust;

    @Option(
            names = "--insecure",
            description =
                    "Use addresses other than loopback without TLS. Anyone who can reach a node can then read and change its data.")
    private boolean insecure;

    Security security() {
        if (certificate == null && key == null && trust == null) {
            return insecure ? Security.insecure() : Security.loopbackOnly();
        }
        if (certificate == null || key == null || trust == null) {
            throw new BadInputException("TLS needs all of --tls-certificate, --tls-key and --tls-trust.");
        }
        if (insecure) {
            throw new BadInputException("Give --insecure or the TLS options, not both.");
        }
        return Security.mutualTls(certificate, key, trust);
    }
}
