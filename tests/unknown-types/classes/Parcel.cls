Class Shop.Parcel Extends %Persistent
{

Property Sticker As Vendor.Sticker;

Property Label As Shop.Label;

}
