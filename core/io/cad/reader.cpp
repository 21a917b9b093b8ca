#include "../cad_model.h"
#include "mortise/math/error.h"
#include "shapes.h"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepShape_Face.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDF_LabelIntegerMap.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Face.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <fmt/core.h>

#include <set>

namespace mortise::cad {
namespace {

using Shapes = XCAFDoc_ShapeTool;

bool has_any(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
    return TopExp_Explorer(shape, type).More();
}

bool has_failed(const Handle(Interface_Check) & check) {
    return !check.IsNull() && check->HasFailed();
}

/// Empty for the names that Open CASCADE makes up.
std::string name_of(const TDF_Label& label) {
    Handle(TDataStd_Name) attribute;
    if (!label.FindAttribute(TDataStd_Name::GetID(), attribute)) return {};
    const std::string name = TCollection_AsciiString(attribute->Get()).ToCString();
    const std::set<std::string> kinds{"ASSEMBLY", "COMPOUND", "COMPSOLID",
                                      "SOLID",    "SHELL",    "FACE"};
    return kinds.contains(name) || name.starts_with("=>") || name.starts_with("Open CASCADE ")
               ? ""
               : name;
}

/// Turns the document that a reader has filled into products.
class Translator {
public:
    Translator(const TDocStd_Document& document, const XSControl_Reader& reader, CadModel& model)
        : shapes_(XCAFDoc_DocumentTool::ShapeTool(document.Main())),
          colours_(XCAFDoc_DocumentTool::ColorTool(document.Main())), reader_(reader),
          model_(model) {}

    void translate() {
        report_failures();
        model_.products.emplace_back();
        labels_.emplace_back();
        for (Index product = 0; product < labels_.size(); ++product) {
            const TDF_Label label = labels_[product];
            TDF_LabelSequence members;
            if (product == 0) shapes_->GetFreeShapes(members);
            if (product == 0 || Shapes::GetComponents(label, members))
                add_members(product, members);
            else
                add_bodies(product, Shapes::GetShape(label), label);
        }
    }

private:
    std::string entity_name(const Handle(Standard_Transient) & entity) const {
        return reader_.Model()->StringLabel(entity)->ToCString();
    }

    void report_failures() {
        const Handle(Transfer_TransientProcess) process =
            reader_.WS()->TransferReader()->TransientProcess();
        const Handle(Interface_InterfaceModel) file = reader_.Model();
        for (int number = 1; number <= file->NbEntities(); ++number) {
            const Handle(Standard_Transient)& entity = file->Value(number);
            Handle(Interface_Check) check = file->Check(number, true);
            if (!has_failed(check) && !process.IsNull()) check = process->Check(entity);
            const bool lost = entity->IsKind(STANDARD_TYPE(StepShape_Face)) && !process.IsNull() &&
                              TransferBRep::ShapeResult(process, entity).IsNull();
            if (lost)
                model_.warnings.push_back(fmt::format(
                    "face {} cannot be converted, and is left out", entity_name(entity)));
            else if (has_failed(check))
                model_.warnings.push_back(
                    fmt::format("entity {}: {}", entity_name(entity), check->CFail(1)));
        }
    }

    std::optional<Colour> colour_of(const TDF_Label& label) const {
        Quantity_Color colour;
        if (label.IsNull() || (!colours_->GetColor(label, XCAFDoc_ColorSurf, colour) &&
                               !colours_->GetColor(label, XCAFDoc_ColorGen, colour)))
            return std::nullopt;
        Vec3 parts;
        colour.Values(parts.x(), parts.y(), parts.z(), Quantity_TOC_sRGB);
        const auto byte = [&](int k) {
            return static_cast<std::uint8_t>(std::lround(255 * parts[k]));
        };
        return Colour{byte(0), byte(1), byte(2)};
    }

    /// The colour of a piece of a part, or else the one that most of its faces have.
    std::optional<Colour> colour_of(const TopoDS_Shape& piece, const TDF_Label& part) const {
        const auto own = [&](const TopoDS_Shape& shape) {
            TDF_Label label;
            return !part.IsNull() && shapes_->FindSubShape(part, shape, label) ? colour_of(label)
                                                                               : std::nullopt;
        };
        if (const auto colour = own(piece)) return colour;
        // A running majority, in which having no colour counts too.
        std::optional<Colour> leader;
        int lead = 0;
        for (TopExp_Explorer face(piece, TopAbs_FACE); face.More(); face.Next()) {
            const std::optional<Colour> colour = own(face.Current());
            if (lead == 0) leader = colour;
            lead += colour == leader ? 1 : -1;
        }
        return leader;
    }

    Index product_of(const TDF_Label& label) {
        if (!products_.IsBound(label)) {
            products_.Bind(label, static_cast<int>(labels_.size()));
            labels_.push_back(label);
            model_.products.push_back({name_of(label), colour_of(label), {}, {}});
        }
        return products_.Find(label);
    }

    /// IGES has a part's faces as so many members, which are gathered up here.
    void add_members(Index product, const TDF_LabelSequence& members) {
        TopoDS_Compound loose;
        builder_.MakeCompound(loose);
        for (int i = 1; i <= members.Length(); ++i) {
            const TDF_Label& member = members(i);
            TDF_Label target = member;
            const bool placed = Shapes::GetReferredShape(member, target);
            const TopoDS_Shape shape = Shapes::GetShape(member);
            if (shape.IsNull() || !has_any(shape, TopAbs_FACE)) continue;
            if (shape.ShapeType() == TopAbs_FACE) {
                builder_.Add(loose, shape);
                std::optional<Colour>& colour = model_.products[product].colour;
                if (!colour) colour = colour_of(target);
                continue;
            }
            const CadInstance instance{product_of(target),
                                       placed ? to_matrix(Shapes::GetLocation(member))
                                              : Mat4::Identity(),
                                       placed ? colour_of(member) : std::nullopt};
            model_.products[product].instances.push_back(instance);
        }
        add_bodies(product, loose, {});
    }

    void add_bodies(Index product, const TopoDS_Shape& shape, const TDF_Label& label) {
        TopoDS_Compound open;
        builder_.MakeCompound(open);
        const auto is_closed = [](const TopoDS_Shape& piece) {
            for (TopExp_Explorer shell(piece, TopAbs_SHELL); shell.More(); shell.Next())
                if (!BRep_Tool::IsClosed(shell.Current())) return false;
            return has_any(piece, TopAbs_SHELL);
        };
        for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE}) {
            const TopAbs_ShapeEnum outer =
                type == TopAbs_SOLID ? TopAbs_SHAPE : TopAbs_ShapeEnum(type - 1);
            for (TopExp_Explorer piece(shape, type, outer); piece.More(); piece.Next()) {
                if (is_closed(piece.Current()))
                    add_body(product, piece.Current(), colour_of(piece.Current(), label));
                else
                    builder_.Add(open, piece.Current());
            }
        }
        if (!has_any(open, TopAbs_FACE)) return;
        const std::optional<Colour> colour = colour_of(open, label);
        for (const TopoDS_Shape& piece : sew(open)) add_body(product, piece, colour);
    }

    void add_body(Index product, const TopoDS_Shape& piece, std::optional<Colour> colour) {
        CadProduct& owner = model_.products[product];
        nurbs::Brep brep = to_brep(piece, [&](const TopoDS_Face& face, const std::string& cause) {
            const auto entity = reader_.WS()->TransferReader()->EntityFromShapeResult(face, 1);
            int number = 1;
            for (TopExp_Explorer each(piece, TopAbs_FACE); !each.Current().IsSame(face);
                 each.Next())
                ++number;
            model_.warnings.push_back(
                fmt::format("face {}{} is left out: {}",
                            entity.IsNull() ? std::to_string(number) : entity_name(entity),
                            owner.name.empty() ? "" : " of " + owner.name, cause));
        });
        if (!brep.faces.empty()) owner.bodies.push_back({std::move(brep), colour});
    }

    Handle(XCAFDoc_ShapeTool) shapes_;
    Handle(XCAFDoc_ColorTool) colours_;
    const XSControl_Reader& reader_;
    CadModel& model_;
    BRep_Builder builder_;
    std::vector<TDF_Label> labels_; // of each product
    TDF_LabelIntegerMap products_;
};

template <class Reader>
void transfer(Reader& reader, const std::string& path, Handle(TDocStd_Document) & document) {
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
        throw Error("the file is damaged: its entities cannot be parsed");
    reader.Transfer(document);
}

void read(const std::string& path, CadFormat format, CadModel& model) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
    XCAFApp_Application::GetApplication()->InitDocument(document);
    if (format == CadFormat::iges) {
        IGESCAFControl_Reader reader;
        transfer(reader, path, document);
        model.unit = fmt::format("{}mm", reader.IGESModel()->GlobalSection().UnitValue());
        Translator(*document, reader, model).translate();
        return;
    }
    STEPCAFControl_Reader reader;
    reader.SetGDTMode(false);
    reader.SetViewMode(false);
    reader.SetPropsMode(false);
    transfer(reader, path, document);
    TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
    reader.ChangeReader().FileUnits(lengths, angles, solid_angles);
    if (!lengths.IsEmpty()) model.unit = lengths.First().ToCString();
    Translator(*document, reader.Reader(), model).translate();
}

} // namespace
} // namespace mortise::cad

void mortise::mortise_read_cad_1(const std::string& path, CadFormat format, CadModel& model) {
    try {
        cad::read(path, format, model);
    } catch (...) {
        throw Error(cad::current_failure());
    }
}
