import java.io.File;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;

/** Prints each way in which an ontology file breaks OWL 2 DL, as the OWL API judges it. */
public class ProfileCheck {
    public static void main(String[] arguments) throws Exception {
        var ontology = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(arguments[0]));
        new OWL2DLProfile().checkOntology(ontology).getViolations().forEach(System.out::println);
    }
}
