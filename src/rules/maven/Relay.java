package mplayer;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URLEncoder;
import javax.inject.Named;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.spi.connector.transport.*;
import org.eclipse.aether.transfer.NoTransporterException;

/** In a rehearsal, which has no network, Maven asks mplayer for each file of a remote repository. */
@Named("mplayer")
public final class Relay implements TransporterFactory {
  @Override
  public float getPriority() {
    return Float.MAX_VALUE;
  }

  @Override
  public Transporter newInstance(RepositorySystemSession session, RemoteRepository repository) throws NoTransporterException {
    if (!repository.getUrl().matches("https?://.*")) throw new NoTransporterException(repository);
    return new AbstractTransporter() {
      private HttpURLConnection ask(TransportTask task) throws IOException {
        String place = repository.getUrl().replaceFirst("://([^/]*@)?", "/").replaceAll("/+$", "");
        String id = URLEncoder.encode(repository.getId(), "UTF-8").replace("+", "%20");
        URI address = URI.create(System.getenv("MPLAYER_RELAY") + "/" + id + "/" + place + "/~/" + task.getLocation().getRawPath());
        HttpURLConnection connection = (HttpURLConnection) address.toURL().openConnection(Proxy.NO_PROXY);
        if (connection.getResponseCode() == 404) throw new FileNotFoundException(task.getLocation().toString());
        if (connection.getResponseCode() != 200) throw new IOException(connection.getResponseMessage());
        return connection;
      }

      @Override
      public int classify(Throwable error) {
        return error instanceof FileNotFoundException ? ERROR_NOT_FOUND : ERROR_OTHER;
      }

      @Override
      protected void implPeek(PeekTask task) throws IOException {
        ask(task).getInputStream().close();
      }

      @Override
      protected void implGet(GetTask task) throws Exception {
        HttpURLConnection connection = ask(task);
        utilGet(task, connection.getInputStream(), true, connection.getContentLengthLong(), false);
      }

      @Override
      protected void implPut(PutTask task) throws IOException {
        throw new IOException("a build cannot upload");
      }

      @Override
      protected void implClose() {}
    };
  }
}
